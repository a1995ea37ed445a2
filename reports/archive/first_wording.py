"""The sentences with figures that release 0.1.0 wrote, and that reports no longer have."""

from reports.compose.facts import Facts
from reports.compose.sections.citations import citations
from reports.compose.sections.part import subjects
from reports.document import plain
from reports.document.prose import citation_name


def first_sentences(facts: Facts) -> dict[str, list[str]]:
    """By the key of their section. "Table 0" stands for the number of any part."""
    figures, part = citations(facts), "Table\u00a00"

    def cited(name: str) -> str:
        return plain(figures.get(citation_name(name), ()))

    opening = f"In {facts.code}, “{facts.title}”, {cited('number that reported')} reported on"
    said = {"summary": [f"{opening} {cited('measurands')}."], "conclusions": []}
    for each in facts.participants:
        masses = (result.reported.sample_mass for result in each.results if result.kind != "pilot")
        said[f"procedure-{each.institute}"] = [f"Least sample mass: {m} g" for m in masses if m]
    for subject in subjects(facts):
        name = subject.facts.name
        shown = f"{part} and {part} show the {cited(f'{name}: results')} for {name}."
        said[subject.key("as-reported")] = [shown]
        if not subject.evaluation or facts.pattern:
            continue
        value = f"The reference value for {name} is {cited(f'{name}: KCRV')}"
        in_full = f"{value}, with a standard uncertainty of {cited(f'{name}: u')}"
        with_dark = cited(f"{name}: consistent with tau")
        proviso = f" ({with_dark} only if the dark uncertainty is counted)" * (with_dark != "none")
        share = cited(f"{name}: consistent")
        agreement = f"Within their expanded uncertainties, {share} results agree with it{proviso}."
        said["summary"] += [f"{in_full}.", agreement]
        said["conclusions"] += [f"{value}.", agreement]
        said[subject.key("reference-value")] = [
            f"{in_full} ({part}).",
            *subject.evaluation["warnings"],
        ]
        said[subject.key("equivalence")] = [agreement]
    return said
