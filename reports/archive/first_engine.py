"""Rules of engine 1 that have since been corrected. What it issued is checked against them."""

import math
from collections.abc import Iterator
from typing import Any

from estimators.method import Z_95
from estimators.rounding import (
    format_uncertainty,
    format_value,
    round_like,
    round_up,
    within,
)
from reports.exhibits.measurand import Evaluated, Row

VERSION = "1"


def as_it_concluded(evaluation: Evaluated) -> dict[str, Any]:
    """The same evaluation, with what engine 1 made of its degrees of equivalence."""
    return {**evaluation, "results": [_row(row, evaluation) for row in evaluation["results"]]}


def _row(row: Row, evaluation: Evaluated) -> dict[str, Any]:
    value, d, expanded = evaluation["reference"]["value"], row["doe"], row["doe_expanded"]
    extra = _extra(row, evaluation)
    return {
        **row,
        "relative_doe": d / value if value and d is not None else None,
        "relative_doe_expanded": expanded / abs(value) if value and expanded is not None else None,
        "extra_uncertainty": extra,
        "minimum_cmc_expanded": _least_cmc(row, extra, evaluation),
    }


def _extra(row: Row, evaluation: Evaluated) -> float | None:
    d, expanded, w = row["doe"], row["doe_expanded"], row["weight"]
    if d is None or expanded is None:
        return None
    if within(d, expanded):
        return 0.0
    k = Z_95 if evaluation["convergence"] else 2
    if not within(0.5, w):
        return abs(d) * math.sqrt((1 - (expanded / d) ** 2) / (1 - 2 * w)) / k
    with_dark = row["starred"] or evaluation["options"]["doe"] == "recognising"
    own = (with_dark and row["uncertainty_with_dark"]) or row["effective_uncertainty"]
    known = math.hypot(own, evaluation["reference"]["standard_uncertainty"])
    return abs(d) * math.sqrt(max(0, 1 / k**2 - (known / d) ** 2))


def _least_cmc(row: Row, extra: float | None, evaluation: Evaluated) -> float | None:
    u = row["standard_uncertainty"]
    if row["less_than"] or u is None or row["consistent"] is None:
        return None
    if row["consistent"]:
        extra = evaluation["dark_uncertainty"]["value"] if row["starred"] else None
    elif evaluation["options"]["doe"] == "as-needed":
        return None
    reported = row["expanded_uncertainty"] or 2 * u
    return float(reported if extra is None else max(reported, 2 * math.hypot(u, extra)))


def printed(evaluation: Evaluated) -> Iterator[tuple[str, str, str]]:
    """Row, column heading and digits of each figure that its release rounded in another way."""
    for row in evaluation["results"]:
        for heading, digits in _printed_row(row):
            yield row["laboratory"], heading, digits
    pairs = evaluation.get("bilateral") or {"laboratories": []}
    for i, first in enumerate(pairs["laboratories"]):
        for j, second in enumerate(pairs["laboratories"][i + 1 :], i + 1):
            for heading, digits in _doe(pairs["doe"][i][j], pairs["doe_expanded"][i][j]):
                yield f"{first} − {second}", heading, digits


def _printed_row(row: Row) -> Iterator[tuple[str, str]]:
    yield from _doe(row["doe"], row["doe_expanded"])
    if None not in (row["relative_doe"], row["relative_doe_expanded"]):
        yield from _doe(100 * row["relative_doe"], 100 * row["relative_doe_expanded"])
    yield "U(d) without τ", format_uncertainty(row["doe_expanded_ignoring_dark"])
    yield "U(d) with τ", format_uncertainty(row["doe_expanded_recognising_dark"])
    if without := row["leave_one_out"]:
        yield from _doe(without["doe"], without["doe_expanded_ignoring_dark"])
        yield "U(d) with τ", format_uncertainty(without["doe_expanded_recognising_dark"])
    yield "Extra u", format_uncertainty(row["extra_uncertainty"])
    if least := row["minimum_cmc_expanded"]:
        reported = row["expanded_uncertainty"] or 2 * row["standard_uncertainty"]
        too_low = least != row["expanded_uncertainty"] and not within(
            reported, float(round_like(least, least))
        )
        yield "Least CMC U", format_uncertainty(round_up(least) if too_low else least)
        if row["value"]:
            yield "Least CMC U/x", format_uncertainty(100 * least / abs(row["value"]))


def _doe(d: float | None, expanded: float | None) -> Iterator[tuple[str, str]]:
    yield "d", format_value(d, expanded)
    yield "U(d)", format_uncertainty(expanded)
