"""The measurands of a document, found by keys, since its authors can rename and move sections."""

from reports.document import Document, plain
from reports.document.keys import slug

MEASURAND_TABLES = (
    *("reference", "coefficients", "doe-laboratories", "doe", "reported", "doe-relative"),
    *("cmc-laboratories", "cmc", "correlations", "information"),
)


def measurands_of(document: Document) -> dict[str, str]:
    """The name for each slug that has results, in the order of the protocol."""
    tables = document.every_table()
    # As generated, where the authors have changed one.
    titles = {section.key: section.title for section in (*document.walk(), *document.set_aside)}
    slugs = [key.removesuffix("--results") for key in titles if key.endswith("--results")]
    slugs += [
        key.partition("--")[0] for key in tables if key.partition("--")[2] in MEASURAND_TABLES
    ]
    listed = tables.get("measurands-table")
    names = [plain(row[0].text) for row in listed.rows] if listed else []
    named = {slug(name, names[:position]): name for position, name in enumerate(names)}
    return {each: name for each, name in named.items() if each in slugs} | {
        each: titles.get(f"{each}--results", each).removeprefix("Results for ")
        for each in slugs
        if each not in named
    }
