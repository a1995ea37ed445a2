"""Evaluate a file of results. Needs no site and no database."""

import json
import sys
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from comparisons.intake import InputError, LaboratoryResult, limits, pretty_unit, read_results
from comparisons.intake.faults import quoted
from comparisons.intake.kinds.results_file import content_of, explained
from estimators import (
    MAXIMUM_RESULTS,
    METHODS,
    EvaluationError,
    Pattern,
    display,
    evaluate,
    rounding,
)
from estimators.evaluation import rows_set_aside
from reports.document import plain
from reports.exhibits.figures.equivalence import is_starred
from reports.exhibits.measurand import Measurand, has_does
from reports.exhibits.quantities import on_an_axis
from reports.exhibits.tables import coverage
from reports.exhibits.tables.claims import least_cmc
from reports.exhibits.tables.wording import reference_uncertainty

_NOT_OPTIONS = {"results", "method", "seed", "progress", "unit", "answers"}
_DARK = {
    "recognising": "Every U(d) includes τ.",
    "ignoring": "No U(d) adds τ to the result's own uncertainty.",
    "as-needed": "U(d) includes τ only where the table says so.",
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="CSV, TSV, .xlsx, .xls, .ods or .ncb; - for standard input")
    add("--method", default="decision-tree", metavar="NAME", help=", ".join(METHODS))
    add(
        "--option", action="append", default=[], metavar="KEY=VALUE", help="an option of the method"
    )
    add("--seed", type=int, metavar="N", help="the seed of the random numbers")
    add("--json", action="store_true", help="print every figure, unrounded, as JSON")
    add("--plots", type=Path, metavar="DIR", help="write every plot to a file in this folder")
    add("--plot-format", choices=("svg", "png"), default="svg", help="default: %(default)s")
    add("--unit", default="", help="convert the results to this unit")
    add(
        "--answer",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="settle what the file leaves open, such as k=2, decimal=comma or column-C=value",
    )


def run(args: Namespace) -> int:
    try:
        options = _pairs(args.option, "--option")
        if reserved := sorted(options.keys() & _NOT_OPTIONS):
            raise InputError(f"{quoted(reserved[0])} is not an option of a method.")
        method = METHODS.get(args.method)
        table = read_results(
            _content(args.file),
            unit=args.unit,
            uncertainty_required=method is None or method.needs_uncertainties,
            most=MAXIMUM_RESULTS,
            answers=_pairs(args.answer, "--answer"),
            pattern=method.pattern if method else Pattern.ONE_VALUE,
        )
        results = [row.to_result() for row in table.rows]
        figures = evaluate(results, args.method, seed=args.seed, **options).to_dict()
        if args.plots:
            _write_plots(figures, table.rows, args.plots, args.plot_format)
    except InputError as error:
        print("\n".join(explained(error, _answering)), file=sys.stderr)
        return 2
    except EvaluationError as error:
        print(error, file=sys.stderr)
        return 2
    for note in table.notes:
        print(f"Note: {note}", file=sys.stderr)
    text = json.dumps(figures, indent=2) if args.json else "\n".join(_report(figures, table.rows))
    encoding = sys.stdout.encoding or "utf-8"  # a Windows pipe may have no τ
    print(text.encode(encoding, "replace").decode(encoding))
    return 0


def _content(path: str) -> bytes:
    if path == "-":
        return sys.stdin.buffer.read(limits.FILE_BYTES + 1)
    return content_of(path)


def _pairs(arguments: list[str], flag: str) -> dict[str, Any]:
    pairs = [argument.partition("=") for argument in arguments]
    for key, sign, _ in pairs:
        if not sign:
            raise InputError(f"{flag} takes KEY=VALUE, not {quoted(key)}.")
    return {key.strip(): value for key, _, value in pairs}


def _answering(key: str, answer: str) -> str:
    return f"--answer {f'{key}={answer}'!r}"


def _write_plots(
    figures: dict[str, Any], rows: tuple[LaboratoryResult, ...], folder: Path, suffix: str
) -> None:
    from reports.exhibits.plot_files import write_plots  # matplotlib is slow to import

    first = rows[0].result
    axis = on_an_axis(first.measurand, pretty_unit(first.unit))
    try:
        paths = write_plots(
            figures, Measurand("", pretty_unit(first.unit), quantity=axis), folder, suffix
        )
    except OSError as error:
        raise InputError(f"The plots cannot be written to {folder}: {error.strerror}.") from None
    for path in paths:
        print(f"Wrote {path}", file=sys.stderr)


def _report(figures: dict[str, Any], rows: tuple[LaboratoryResult, ...]) -> Iterator[str]:
    unit = pretty_unit(rows[0].result.unit)
    summary = [(label, text) for label, text in _summary(figures, f" {unit}".rstrip()) if text]
    yield from (f"{label:<21} {text}" for label, text in summary)
    per, own = f"/({unit})" if unit else "", display.has_own_references(figures)
    aside = {row["artefact"] for row in rows_set_aside(figures)}
    rows = tuple(row for row in rows if row.of_a_pattern.get("artefact") not in aside)
    table = [_line(row, result, own) for row, result in zip(rows, figures["results"], strict=True)]
    yield from display.aligned([display.headings(figures, unit), *table])
    yield from display.aligned(display.laboratories_table(figures, unit))
    if notes := " ".join(_notes(figures, unit)):
        yield f"\n{textwrap.fill(notes, 100)}"
    if claims := "; ".join(_claims(figures)):
        yield f"\n{textwrap.fill(f'Least U that a CMC may claim{per}: {claims}.', 100)}"
    for warning in figures["warnings"]:
        yield f"\nWarning: {warning}"


def _claims(figures: dict[str, Any]) -> Iterator[str]:
    for row in figures["results"]:
        if row["standard_uncertainty"] and row["consistent"] is not None:
            yield f"{row['label']} {least_cmc(row, Measurand('')).text}"


def _notes(figures: dict[str, Any], unit: str) -> Iterator[str]:
    if not has_does(figures):
        return
    yield from map(plain, coverage.reference_notes(figures))
    yield from map(plain, coverage.doe_notes(figures, Measurand("", unit)))
    if figures["dark_uncertainty"]:
        yield _DARK[figures["options"]["doe"]]


def _summary(figures: dict[str, Any], unit: str) -> Iterator[tuple[str, str]]:
    reference, tests = figures["reference"], figures["diagnostics"]
    u = reference["standard_uncertainty"]
    yield "Method", f"{figures['title']} ({figures['method']})"
    yield "Results included", f"{tests['included_results']} of {len(figures['results'])}"
    if reference["value"] is None:
        yield from display.several_references(figures, unit.strip())
    else:
        yield "Reference value", rounding.format_value(reference["value"], u) + unit
        yield "Standard uncertainty", reference_uncertainty(figures) + unit
        yield "Expanded uncertainty", f"{reference_uncertainty(figures, 2)}{unit} (k = 2)"
        ends = (rounding.format_value(end, u) for end in reference["interval"])
        yield "95 % interval", " to ".join(ends) + unit
    if coverage.has_two_uncertainties(figures):
        bootstrap = rounding.format_uncertainty(reference["bootstrap_uncertainty"])
        yield "By bootstrap", f"{bootstrap}{unit} (standard uncertainty, for comparison)"
    if (rest := reference["uncertainty_without_rejected"]) is not None:
        rest = rounding.format_uncertainty(rest)
        yield "Without the rejected", f"{rest}{unit} (standard uncertainty, for comparison)"
    if dark := figures["dark_uncertainty"]:
        yield "Dark uncertainty τ", rounding.format_uncertainty(dark["value"]) + unit
    if tests["chi_squared"] is not None:
        chi_squared = rounding.format_significant(tests["chi_squared"])
        yield "χ²", f"{chi_squared} (p-value {rounding.format_p(tests['chi_squared_p'])})"
    drawn = figures["convergence"] and figures["convergence"]["kind"] != "integration"
    yield "Seed", str(figures["seed"]) if drawn else ""


def _line(row: LaboratoryResult, result: dict[str, Any], own: bool) -> tuple[str, ...]:
    reported, u = row.result, result["reference_uncertainty"]
    remarks = {
        "not included": not result["included"],
        "outside the subset": result["included"] and result["in_subset"] is False,
        "inconsistent": result["consistent"] is False,
        "U(d) includes τ": is_starred(result),
        "agrees only because μ is so uncertain": result["agrees_only_through"] == "reference",
        "agrees only with an enlarged u": result["agrees_only_through"] == "dof",
    }
    return (
        result["label"],
        f"{'< ' * reported.less_than}{reported.value}",
        reported.standard_uncertainty
        or rounding.format_uncertainty(result["standard_uncertainty"]),
        *display.own_reference_cells(result) * own,
        *rounding.format_difference(result["doe"], result["doe_expanded"], u),
        rounding.format_en(result["en"]),
        ", ".join(remark for remark, applies in remarks.items() if applies),
    )
