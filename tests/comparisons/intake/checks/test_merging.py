from dataclasses import replace

import pytest

from comparisons.intake.checks.merging import _merged
from comparisons.intake.content import Content, Replicate
from tests.cast import result

FIRST = result("7.1", information=True, technique="ICP", replicates=(Replicate("7.09"),))
SECOND = result("7.9", information=True, technique="XRF")


@pytest.mark.parametrize(
    ("in_file", "expected"),
    [
        (replace(SECOND, technique=""), (FIRST, SECOND)),
        (replace(SECOND, value="8.0"), (FIRST, replace(SECOND, value="8.0"))),
        (result("8.0", information=True), (FIRST, SECOND, result("8.0", information=True))),
    ],
)
def test_one_information_value_does_not_take_the_place_of_another(in_file, expected):
    assert _merged(Content((FIRST, SECOND)), Content((in_file,))).results == expected
