"""Compare this installation's figures with published ones, as tables for a quality file."""

import platform
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from decimal import Decimal

import numpy
import scipy

from estimators import ENGINE_VERSION, EvaluationError
from estimators.rounding import MISSING, format_fixed, format_significant, format_value
from keycomp.published.cases import OTHER_FIELDS, PEERS, REPORTS, Case, Check, read_cases

_SECTIONS = {
    "Against the published reports": REPORTS,
    "Against other software": PEERS,
    "The methods of other fields": OTHER_FIELDS,
}
_HEADLINES = {
    "method": "method chosen",
    "reference.value": "μ",
    "reference.standard_uncertainty": "u(μ)",
    "reference.lower_uncertainty": "lower u(μ)",
    "reference.upper_uncertainty": "upper u(μ)",
    "dark_uncertainty.value": "τ",
}
_HEADINGS = ("Data", "Method", "Figure", "Source gives", "Computed", "Tolerance", "Verdict")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--full", action="store_true", help="give every figure a row of its own")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="1 if not given")


def run(args: Namespace) -> int:
    """Print Markdown. The exit status is 1 if any figure is outside its tolerance."""
    try:
        sections = {
            title: [(case, case.run(args.seed)) for case in read_cases(path)]
            for title, path in _SECTIONS.items()
        }
    except EvaluationError as error:
        print(error, file=sys.stderr)
        return 2
    verdicts = [check.passed for runs in sections.values() for _, done in runs for check in done]
    print(
        f"{sum(verdicts)} of {len(verdicts)} figures are within their tolerance. "
        f"Engine version {ENGINE_VERSION}, seed {args.seed}, Python {platform.python_version()}, "
        f"NumPy {numpy.__version__}, SciPy {scipy.__version__}, {platform.machine()}."
    )
    for title, runs in sections.items():
        print(f"\n## {title}")
        for source in dict.fromkeys(case.source for case, _ in runs):
            print(f"\n### {source}\n\n{_line(*_HEADINGS)}\n{'|---' * len(_HEADINGS)}|")
            for case, checks in runs:
                if case.source == source:
                    print(*_rows(case, checks, args.full), sep="\n")
    return 0 if all(verdicts) else 1


def _rows(case: Case, checks: list[Check], full: bool) -> Iterator[str]:
    settings = [f"{name}={value}" for name, value in case.options.items()]
    method = ", ".join([case.method, *settings, *["none excluded"] * case.include_all])
    lead = (case.file.removesuffix(".csv"), method)
    others = []
    for check in checks:
        if full or check.path in _HEADLINES or not check.passed:
            figure = _HEADLINES.get(check.path, check.path)
            yield _line(*lead, figure, *_figures(check), "pass" if check.passed else "**FAIL**")
            lead = ("", "")
        else:
            others.append(check.share_of_tolerance)
    if others:
        worst = f"{format_fixed(100 * max(others), 0)} % of it used at most"
        yield _line(*lead, f"{len(others)} more", "", "", worst, "pass")


def _figures(check: Check) -> tuple[str, str, str]:
    if check.tolerance is None:
        return str(check.expected), str(check.computed), MISSING
    expected = f"{Decimal(str(check.expected)):f}".replace("-", "−")
    computed = format_value(check.computed, check.tolerance)
    return expected, computed, format_significant(check.tolerance, 2)


def _line(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"
