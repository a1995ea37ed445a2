"""Adding, renaming, moving and hiding the parts of the working copy."""

from collections.abc import Iterator
from contextlib import contextmanager
from secrets import token_hex

from django.db import transaction

from comparisons.actions.base import Refused, record, required
from comparisons.intake import clean_name
from comparisons.models import Comparison, User
from reports.actions.authoring import begin_writing, rearranged, require_writer
from reports.compose.arrangement import TOP, Arrangement
from reports.compose.editor_outline import Entry, Outline
from reports.compose.sections.part import slug
from reports.drafts.working_copy import WorkingReport
from reports.models import events

NUMBERINGS = ("number", "appendix", "none")
DEEPEST, MOST_ADDED, MOST_APPENDICES = 3, 100, 26
_ERRATUM = "erratum"


def add_section(
    comparison: Comparison, title: str, *, parent: str = TOP, numbering: str = "number", by: User
) -> str:
    """Returns its key. A chapter follows the last of its kind, and any other its last sibling."""
    outline, title = _outline(comparison, by), _title(title)
    key = f"{slug(title)[:30]}-{token_hex(2)}"
    _check_place(outline, key, parent, numbering, height=1)
    with _change(comparison, "Added a section to the report.", by) as arrangement:
        if len(arrangement.added) >= MOST_ADDED:
            raise Refused(f"A report can have at most {MOST_ADDED} added sections.")
        arrangement.added.append(key)
        arrangement.titles[key], arrangement.numbering[key] = title, numbering
        _put_last(arrangement, outline, key, parent, numbering)
    return key


def change_section(
    comparison: Comparison, key: str, *, title: str, parent: str, numbering: str, by: User
) -> None:
    outline, title = _outline(comparison, by), _title(title)
    entry = _movable(outline, key, section=True)
    _check_place(outline, key, parent, numbering, _height(outline, key))
    with _change(comparison, f"Changed {entry.for_the_record} of the report.", by) as changed:
        if parent != entry.parent or (
            parent == TOP and "appendix" in {numbering} ^ {entry.numbering}
        ):
            _put_last(changed, outline, key, parent, numbering)
        chosen = (changed.titles, changed.parents, changed.numbering)
        usual = entry.generated or (None, None, None)
        for choices, value, default in zip(chosen, (title, parent, numbering), usual, strict=True):
            choices[key] = value
            if value == default:
                del choices[key]


def shift_section(comparison: Comparison, key: str, *, earlier: bool, by: User) -> None:
    """Past the next of its siblings that is printed."""
    outline = _outline(comparison, by)
    entry = _movable(outline, key, section=True)
    siblings = outline.sections_in(entry.parent)[:: -1 if earlier else 1]
    ahead = [each for each in siblings[siblings.index(key) + 1 :] if each != _ERRATUM]
    printed = [each for each in ahead if outline.entries[each].state == "printed"]
    if not ahead:
        raise Refused(f"“{entry.title}” stands {'first' if earlier else 'last'} already.")
    siblings.remove(key)
    siblings.insert(siblings.index((printed or ahead)[0]) + 1, key)
    with _change(comparison, f"Moved {entry.for_the_record} of the report.", by) as changed:
        changed.order[entry.parent] = siblings[:: -1 if earlier else 1]


def remove_section(comparison: Comparison, key: str, *, by: User) -> None:
    """What was generated returns to its usual place."""
    outline = _outline(comparison, by)
    entry = _movable(outline, key, section=True)
    if entry.generated:
        raise Refused("A generated section can be hidden, but not removed.")
    if any(each.kind == "section" and not each.generated for each in outline.inside(key)):
        raise Refused("Move or remove the sections that you added to it first.")
    with _change(comparison, f"Removed {entry.for_the_record} from the report.", by) as changed:
        changed.forget(key)


def move_element(comparison: Comparison, key: str, section: str, *, by: User) -> None:
    """A table, figure or generated text, to the end of a section."""
    outline = _outline(comparison, by)
    entry = _movable(outline, key, section=False)
    _movable(outline, section, section=True)
    with _change(comparison, f"Moved {entry.for_the_record} of the report.", by) as changed:
        changed.parents[key] = section


def set_hidden(comparison: Comparison, key: str, *, hidden: bool, by: User) -> None:
    """To show a spare part is to have it printed."""
    entry = _entry(_outline(comparison, by), key)
    if hidden and entry.required:
        raise Refused(
            "Results, exclusions, reference values, DoEs, errata and the list of references cannot "
            "be hidden, and nor can a section that holds any."
        )
    sentence = f"{'Hid' if hidden else 'Showed'} {entry.for_the_record} of the report."
    with _change(comparison, sentence, by) as changed:
        for keys, belongs in ((changed.hidden, hidden), (changed.shown, not hidden)):
            keys[:] = [each for each in keys if each != key] + [key] * belongs


def restore_arrangement(comparison: Comparison, *, by: User) -> None:
    """All that is generated is as it was. The authors' text and sections stay."""
    outline = _outline(comparison, by)
    with _change(comparison, "Restored the usual arrangement of the report.", by) as changed:
        for key in outline.entries.keys() - set(changed.added):
            changed.forget(key, but_for_its_contents=True)
        changed.order.clear()


def _outline(comparison: Comparison, by: User) -> Outline:
    """It is slow to make, so this comes before the lock. Composing copes with any arrangement."""
    comparison.refresh_from_db()
    require_writer(comparison, by)
    return WorkingReport.cached(comparison, by).outline


@contextmanager
def _change(comparison: Comparison, sentence: str, by: User) -> Iterator[Arrangement]:
    with transaction.atomic():
        begin_writing(comparison, by)
        with rearranged(comparison) as arrangement:
            yield arrangement
        record(comparison, events.WRITTEN, sentence, by=by)


def _title(typed: str) -> str:
    return required(clean_name(typed)[:200], "title")


def _entry(outline: Outline, key: str) -> Entry:
    if key not in outline.entries:
        raise Refused("The report no longer has this part.")
    return outline.entries[key]


def _movable(outline: Outline, key: str, *, section: bool) -> Entry:
    entry = _entry(outline, key)
    if (entry.kind == "section") != section:
        raise Refused(f"“{entry.title}” is {'not ' * section}a section.")
    if _ERRATUM in (key, entry.parent):
        raise Refused("An erratum keeps its title, and its place at the start.")
    return entry


def _height(outline: Outline, key: str) -> int:
    return 1 + max((_height(outline, each) for each in outline.sections_in(key)), default=0)


def _check_place(outline: Outline, key: str, parent: str, numbering: str, height: int) -> None:
    if numbering not in NUMBERINGS:
        raise Refused("Choose how the section is numbered.", "numbering")
    if parent == TOP:
        others = (outline.entries[each] for each in outline.sections_in(TOP) if each != key)
        appendices = sum(each.numbering == "appendix" for each in others)
        if numbering == "appendix" and appendices >= MOST_APPENDICES:
            raise Refused(f"A report can have at most {MOST_APPENDICES} appendices.", "numbering")
        return
    depth = _movable(outline, parent, section=True).depth
    while parent not in (TOP, key):
        parent = outline.entries[parent].parent
    if parent == key:
        raise Refused("A section cannot stand inside itself.", "parent")
    if depth + height > DEEPEST:
        raise Refused(f"Sections can be at most {DEEPEST} levels deep.", "parent")


def _put_last(
    changed: Arrangement, outline: Outline, key: str, parent: str, numbering: str
) -> None:
    siblings = [each for each in outline.sections_in(parent) if each != key]
    kinds = ("number", "none") if numbering == "none" else (numbering,)
    alike = [each for each in siblings if parent != TOP or outline.entries[each].numbering in kinds]
    siblings.insert(siblings.index(alike[-1]) + 1 if alike else len(siblings), key)
    changed.parents[key], changed.order[parent] = parent, siblings
