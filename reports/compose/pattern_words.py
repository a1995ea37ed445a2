"""What the field behind each pattern calls the things that a report speaks of."""

from dataclasses import dataclass

from estimators import Pattern


@dataclass(frozen=True)
class Words:
    material: str = "Material"  # the heading for what is measured
    item: str = "bottle"  # one of it
    calibrant: str = "Calibrant"
    reach: str = "How far the light shines"
    group: str = "Analyte group"  # the two sides of the capability matrix
    matrix: str = "Matrix type"
    scope: str = " in this kind of material"


_WORDS: dict[str, Words] = {
    Pattern.CIRCULATION: Words(
        "Travelling standards",
        "artefact",
        "Reference standard",
        "Support for CMCs",
        "Quantity",
        "Kind of artefact",
        "",
    ),
    Pattern.OWN_REFERENCE: Words("Samples", "sample", scope=" in this kind of sample"),
    Pattern.REFERENCE_FUNCTION: Words("Standards", "standard", scope=" in this kind of standard"),
}


def words_for(*patterns: str) -> Words:
    """Of several patterns, those of bottles unless they all have the same."""
    found = {_WORDS.get(pattern, Words()) for pattern in patterns}
    return found.pop() if len(found) == 1 else Words()
