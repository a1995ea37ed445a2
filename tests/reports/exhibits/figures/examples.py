"""Evaluations to draw: published ones, and invented ones that are hard to draw."""

from dataclasses import replace
from functools import cache

import numpy as np

from comparisons.status.links import published_figures
from estimators import Result, evaluate
from estimators.linking import Parent, link
from estimators.purity import evaluate_impurities
from keycomp.published import read_results
from reports.exhibits.figures import diagnostics, equivalence, material, posteriors
from reports.exhibits.figures.candidates import Candidate, candidates_figure
from reports.exhibits.figures.impurities import overview_figure
from reports.exhibits.figures.linking import linked_figure
from reports.exhibits.figures.results import Shown, results_figure
from reports.exhibits.figures.tree import tree_figure
from reports.exhibits.figures.zoom import zoomed
from reports.exhibits.measurand import Measurand

MASS_FRACTION = Measurand("Pd", "mg/kg")
MARKUP = ["<b>Lab A</b>", "$\\frac{$", "%{x} &amp;", "<a href='/x'>B</a>", "_Lab C", "ВНИИМ SMÚ"]
BOTTLES = {"3": [10.01, 10.04, 9.98], "17": [10.03, 10.06], "42": [9.97, 10.0, 10.02]}


@cache
def published(name, method, **options):
    return evaluate(read_results(name), method, seed=1, **options).to_dict()


def invented(names, *, level=10.0, spread=0.1, method="dersimonian-laird"):
    generator = np.random.default_rng(5)
    results = [
        Result(name, level + spread * generator.normal(), spread * generator.uniform(0.3, 1))
        for name in names
    ]
    return evaluate(results, method, seed=1).to_dict()


def letters(count):
    return [f"Lab {chr(ord('A') + index)}" for index in range(count)]


def long_names(count):
    return [f"National Laboratory of Measurement Standards {n}" for n in range(1, count + 1)]


def k73_candidates():
    first = read_results("k73/results.csv")
    second = [
        Result(r.laboratory, r.value, r.standard_uncertainty, included=False)
        if r.laboratory in ("INTI", "GUM")
        else r
        for r in first
    ]
    methods = ("mean", "median", "weighted-mean", "dersimonian-laird")
    runs = [evaluate(results, name).to_dict() for results in (first, second) for name in methods]
    return [Candidate(run, number, adopted=number == 4) for number, run in enumerate(runs, 1)]


def impurities():
    elements = {"Ga": read_results("p149/gallium.csv"), "N": read_results("p149/nitrogen.csv")}
    evaluated = evaluate_impurities(elements, declined=["Ga"])
    return {element: each.to_dict() for element, each in evaluated.items()}


def linked():
    earlier = [Result(name, 10 + 0.004 * n, 0.005) for n, name in enumerate(letters(4))]
    later = [
        Result(f"Lab {n}", x, 0.006) for n, x in zip("ABG", (10.25, 10.26, 10.28), strict=True)
    ]
    parent = evaluate(earlier, "weighted-mean").to_dict()
    return parent, link(Parent.from_evaluation(parent), later, ["Lab A", "Lab B"]).to_dict()


def mass_changes():
    return [
        material.MassChange(f"Lab A, {bottle}", weighing, change)
        for bottle, changes in (("7", (-1e-5, -6e-5)), ("8", (4.7e-4, -5e-5)), ("9", (0, -9e-5)))
        for weighing, change in zip(("In its bag", "Out of its bag"), changes, strict=True)
    ]


@cache
def gallery():
    """One of each figure, and the results figure in each of its hard cases."""
    pd, unit = published("k160/pd.csv", "decision-tree"), MASS_FRACTION
    acid = Measurand("H⁺", "mol/kg")
    k73 = published("k73/results.csv", "dersimonian-laird")
    crowd = invented(long_names(65))
    parent, follow_up = linked()
    others = [Shown("Lab P", 10.1, 0.05, "pilot"), Shown("Lab I", 9.9, 0.1, "information")]
    return {
        "results": results_figure(pd, unit),
        "outliers": results_figure(k73, acid),
        "zoomed": zoomed(results_figure(k73, acid)),
        "asymmetric": results_figure(
            published("p149/purity.csv", "folded-power"), Measurand("Zinc", "kg/kg")
        ),
        "limits": results_figure(impurities()["N"], Measurand("N", "mg/kg")),
        "others": results_figure(invented(letters(4)), unit, others),
        "markup": results_figure(invented(MARKUP), Measurand("<i>$x$</i>", "<br>$")),
        "ten-digits": results_figure(
            invented(letters(5), level=429228004229873.0, spread=20), Measurand("Sr", "Hz")
        ),
        "tiny": results_figure(
            invented(letters(5), level=6.62607e-34, spread=1e-41), Measurand("h", "J s")
        ),
        "crowd": results_figure(crowd, unit),
        "multitude": results_figure(invented(long_names(300)), unit),
        "doe": equivalence.doe_figure(pd, unit),
        "relative-doe": equivalence.doe_figure(pd, unit, relative=True, dark="recognising"),
        "bilateral": equivalence.bilateral_figure(pd, unit),
        "leave-one-out": equivalence.leave_one_out_figure(k73, acid),
        "consistency": diagnostics.consistency_figure(pd, unit),
        "crowded-map": diagnostics.consistency_figure(crowd, unit),
        "msd": diagnostics.msd_figure(pd, unit),
        "candidates": candidates_figure(k73_candidates(), acid),
        "tree": tree_figure(pd, unit),
        "posterior": posteriors.posterior_figure(pd, unit, "tau"),
        "traces": posteriors.trace_figure(pd, unit, "mu"),
        "homogeneity": material.homogeneity_figure(BOTTLES, unit),
        "stability": material.stability_figure([0, 30, 60, 120], [0.05, 0.25, -0.05, -0.25], unit),
        "moisture": material.moisture_figure({"Lab A": (1.2, 0.05), "Lab B": (1.05, None)}),
        "masses": material.mass_change_figure(mass_changes(), 2e-4),
        "linked": linked_figure(follow_up, replace(unit, parent=published_figures(parent))),
        "linked-to-report": linked_figure(follow_up, unit),
        "overview": overview_figure(impurities(), Measurand("Zinc", "mg/kg")),
    }
