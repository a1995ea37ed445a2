import pytest

from estimators import EvaluationError
from estimators.options import Option

PAIRS = Option("shared_sources", "Sources", "", "pairs")


@pytest.mark.parametrize(
    "text", ["S, A (R1, 2), 0.025", "S, A (R1, 2), 0,025", "S\tA (R1, 2)\t0,025\r\n"]
)
def test_pairs_take_a_decimal_comma_and_pasted_cells(text):
    assert PAIRS.read(text) == [["S", "A (R1, 2)", 0.025]]


@pytest.mark.parametrize("text", ["S, A, 1,250", "S, A, 1, 2", "S, A, B, 0.5", "S, 0.5"])
def test_pairs_that_can_be_read_in_two_ways_are_refused(text):
    with pytest.raises(EvaluationError):
        PAIRS.read(text)
