import math

import pytest

from estimators import rounding


@pytest.mark.parametrize(
    ("value", "uncertainty", "shown", "concise"),
    [
        (3.3987191, 0.000186, ("3.39872", "0.00019"), "3.39872(19)"),
        (1.23456, 0.0996, ("1.23", "0.10"), "1.23(10)"),
        (2863.4, 434.1, ("2860", "430"), "2860(430)"),
        (2.675, 0.125, ("2.68", "0.13"), "2.68(13)"),
        (-0.00155, 0.00044, ("−0.00155", "0.00044"), "−0.00155(44)"),
        (-0.001, 1.5, ("0.0", "1.5"), "0.0(15)"),
        (6.62607e-34, 1.2e-39, ("6.626070 × 10⁻³⁴", "1.2 × 10⁻³⁹"), "6.626070(12) × 10⁻³⁴"),
        (6.0221e23, 1.2e20, ("6.0221 × 10²³", "1.2 × 10²⁰"), "6.0221(12) × 10²³"),
        (0.1 + 0.2, 0, ("0.3", "0"), "0.3"),
        (1200.0, None, ("1200", "–"), "1200"),
        (None, math.nan, ("–", "–"), "–"),
    ],
)
def test_a_value_ends_where_its_uncertainty_does(value, uncertainty, shown, concise):
    assert rounding.format_value(value, uncertainty) == shown[0]
    assert rounding.format_uncertainty(uncertainty) == shown[1]
    assert rounding.format_concise(value, uncertainty) == concise


@pytest.mark.parametrize(
    ("p", "shown"),
    [
        (0.3281, "0.33"),
        (0.0497, "0.0497"),
        (0.09996, "0.09996"),
        (0.05004, "0.05004"),
        (0, "< 0.0001"),
        (1, "1.0"),
        (None, "–"),
    ],
)
def test_a_p_value_shows_its_side_of_a_threshold(p, shown):
    assert rounding.format_p(p) == shown


def test_figures_without_an_uncertainty():
    assert rounding.format_significant(16.9365) == "16.9"
    assert rounding.format_fixed(-3.512, 1) == "−3.5"
    assert rounding.format_fixed(-0.001) == "0.00"


def test_a_half_is_rounded_up_whatever_the_last_bits_of_the_arithmetic():
    assert rounding.format_value((1.46 + 1.47) / 2 - 2e-16, 0.68) == "1.47"
    assert rounding.format_value(10.125 - 10.11, 0.3) == "0.02"
    assert rounding.format_value(1.005 - 1, 0.3) == "0.01"
    assert rounding.format_uncertainty(0.0995 - 2e-17) == "0.10"
    assert rounding.format_value(1.46499, 0.68) == "1.46"


@pytest.mark.parametrize(
    ("en", "shown"),
    [(1.004, "1.004"), (-1.00004, "−1.00004"), (0.996, "1.00"), (1 + 1e-12, "1.00"), (None, "–")],
)
def test_an_en_beyond_one_never_reads_as_one(en, shown):
    assert rounding.format_en(en) == shown


def test_an_uncertainty_can_be_rounded_up():
    assert [rounding.round_up(u) for u in (1.204, 0.1 + 0.2, 0.0991)] == [1.3, 0.3, 0.1]
