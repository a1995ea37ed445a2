"""How far the light shines: the claims that a comparison supports."""

from collections.abc import Iterable, Iterator

from reports.compose.facts import Claim, Facts
from reports.compose.pattern_words import Words, words_for
from reports.compose.sections.detail import has_many
from reports.compose.sections.part import Part, table
from reports.document import Note, Run, Table, Text, join

_OF_BOTTLES = Words()


def claims(facts: Facts) -> Iterator[Part]:
    if not facts.supports_cmc:
        return
    words = words_for(facts.pattern)
    quantities = "its measurands" if has_many(facts) else "{{quantities}}"
    text = (
        "NMIs and DIs can cite their results in {{code}} in support of their CMCs for "
        f"{quantities}{words.scope}."
    )
    if any(each.adopted for each in facts.measurands):
        text += " No result supports a smaller uncertainty than the least CMC tabulated for it."
    if any(limit.laboratory for each in facts.measurands for limit in each.cmc_limits):
        text += " Those tables also name the results that, by decision, support no claim."
    if facts.claims:
        text += " {{see: claims-table}} says how far that support reaches."
    supported = table(
        "claims-table",
        f"Claims that {facts.code} supports",
        [words.group, words.matrix, "Range and conditions"],
        ([each.analyte_group, each.matrix_type, each.scope] for each in facts.claims),
    )
    matrix = capability_matrix(facts.all_claims, facts.code, words)
    yield Part("claims", words.reach, text, [supported, matrix])


def capability_matrix(
    supported: Iterable[Claim], highlighted: str = "", words: Words = _OF_BOTTLES
) -> Table:
    """Analyte groups by matrix types. Names that differ only in case are the same."""
    explained = "Each cell names the comparisons that support claims in that "
    groups: dict[str, str] = {}
    matrices: dict[str, str] = {}
    cells: dict[tuple[str, str], set[str]] = {}
    for claim in supported:
        group = groups.setdefault(claim.analyte_group.casefold(), claim.analyte_group)
        matrix = matrices.setdefault(claim.matrix_type.casefold(), claim.matrix_type)
        cells.setdefault((group, matrix), set()).add(claim.comparison)
    columns = [matrices[key] for key in sorted(matrices)]
    return table(
        "capability-matrix",
        "Core capability matrix",
        [words.group, *columns],
        (
            [group, *(_codes(cells.get((group, matrix), ()), highlighted) for matrix in columns)]
            for _, group in sorted(groups.items())
        ),
        [Note.of("", f"{explained}{words.matrix.lower()}.")],
    )


def _codes(codes: Iterable[str], highlighted: str) -> Text:
    return join(
        *(
            join(", " if position else "", Run(code, bold=code == highlighted))
            for position, code in enumerate(sorted(codes))
        )
    )
