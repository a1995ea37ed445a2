"""What someone needs to compute an evaluation again, and to trust its figures."""

from collections.abc import Iterator

from estimators.methods.hierarchical import COMPUTATION
from estimators.rounding import (
    MISSING,
    format_fixed,
    format_significant,
    format_uncertainty,
    format_value,
)
from reports.document import Column, Note, Table, symbols
from reports.exhibits.figures.posteriors import named, parameters, unit_of, was_sampled
from reports.exhibits.measurand import Evaluated, Measurand
from reports.exhibits.tables.reference import interval
from reports.exhibits.tables.wording import chosen_options
from reports.exhibits.terms import capitalised


def computation_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    lines = [
        ("Method", evaluation["title"]),
        *(
            (option.label, value)
            for option, value in chosen_options(evaluation, measurand)
            if option is not COMPUTATION  # what was asked for may not be what ran
        ),
        *_priors(evaluation, measurand),
        *_numerics(evaluation, measurand),
        ("Version of the estimators", str(evaluation["engine_version"])),
    ]
    return Table.of(
        "computation",
        measurand.titled("settings of the computation"),
        [Column.words("Item"), Column.words("Value")],
        (line for line in lines if line[1] != MISSING),
    )


def _priors(evaluation: Evaluated, measurand: Measurand) -> Iterator[tuple[str, str]]:
    for prior in evaluation["priors"] or ():
        in_unit = prior["parameter"] in ("mu", "tau", "sigma")
        words = prior["distribution"]
        yield f"Prior of {prior['symbol']}", measurand.with_unit(words) if in_unit else words


def _numerics(evaluation: Evaluated, measurand: Measurand) -> Iterator[tuple[str, str]]:
    run = evaluation["convergence"]
    if not run:
        return
    if run["kind"] == "integration":
        yield "Computation", "Numerical integration, with no random numbers"
        yield (
            f"Numerical error of the {measurand.terms.reference}",
            f"below {run['error_of_value']:g} u",
        )
        yield "Numerical error of u, τ and each U(d)", f"below {100 * run['relative_error']:g} %"
        return
    yield "Seed", str(evaluation["seed"])
    if run["kind"] == "bootstrap":
        yield "Bootstrap replicates", str(run["draws"])
        return
    yield "Draws", f"{run['draws']} in {run['chains']} chains"
    yield "Split R-hat", format_fixed(run["r_hat"], 3)
    yield "Effective sample size", format_significant(run["effective_sample_size"])
    error = measurand.with_unit(format_uncertainty(run["monte_carlo_error"]))
    relative = format_uncertainty(run["relative_monte_carlo_error"])
    yield f"Monte Carlo error of the {measurand.terms.reference}", f"{error}, or {relative} u"
    yield "Converged", "yes" if run["converged"] else "no"


def posterior_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    """Needs `evaluation["posterior"]`."""
    rows, sampled = [], was_sampled(evaluation)
    chains_agree = symbols("Split *R*-hat is close to 1 if the chains agree with each other.")
    for name in parameters(evaluation):
        posterior, unit = evaluation["posterior"][name], unit_of(name, measurand)
        spread = posterior["standard_deviation"]
        label = f"{capitalised(named(name, measurand))}, {posterior['symbol']}"
        rows.append(
            [
                f"{label} ({unit})" if unit else label,
                format_value(posterior["mean"], spread),
                format_uncertainty(spread),
                format_value(posterior["median"], spread),
                interval(posterior["interval"], spread),
                format_fixed(posterior["r_hat"], 3) if sampled else "",
                format_significant(posterior["effective_sample_size"]) if sampled else "",
            ]
        )
    return Table.of(
        "posterior",
        measurand.titled("posterior distributions"),
        [
            Column.words("Parameter"),
            Column.numbers("Mean"),
            Column.numbers("SD"),
            Column.numbers("Median"),
            Column.words("95 % interval"),
            Column.numbers(symbols("*R*-hat")),
            Column.numbers("Effective draws"),
        ],
        rows,
        [Note.of("", chains_agree)] if sampled else [],
    ).without_empty_columns()
