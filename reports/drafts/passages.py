"""Newly typed text, read as the kind of passage that it is for, to be saved or previewed."""

from dataclasses import replace

from reports.compose import rewording
from reports.compose.typed_lists import AUTHORS, REFERENCE_LIST, read_authors, read_references
from reports.document import Items, Paragraph, join
from reports.document.prose import Placement, Prose, read_typed
from reports.drafts.working_copy import WorkingReport


def read_passage(working: WorkingReport, key: str, text: str) -> Prose:
    outline = working.outline
    if key == AUTHORS:
        lines = (f"{each.name} ({each.institute or 'no institute'})" for each in read_authors(text))
        return Prose((Items(tuple((Paragraph(join(line)),) for line in lines)),), ())
    prose = read_typed(text, outline.citations, working.picture)
    if key == REFERENCE_LIST:
        within_limits = prose.blocks or not prose.problems
        return (
            replace(read_references(text, outline.citations), size=prose.size)
            if within_limits
            else prose
        )
    problems = list(prose.problems)
    is_section = key in outline.entries and outline.entries[key].kind == "section"
    for placed in (each.key for each in prose.blocks if isinstance(each, Placement)):
        entry = outline.entries.get(placed)
        if not is_section:
            problems.append("Tables and figures are placed in the text of a section.")
        elif entry and entry.required and entry.kind == "text" and entry.parent != key:
            problems.append("The statement of an erratum stays in its own section.")
        elif (not entry or entry.kind == "section") and placed not in outline.texts[key]:
            problems.append(f"There is no table, figure or text “{placed}” to place.")
    if key.startswith(rewording.CAPTION) and not problems:
        problems += filter(None, [rewording.fault_in_caption(prose)])
    return replace(prose, problems=tuple(dict.fromkeys(problems)))
