"""What differs between two versions of a submission."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from itertools import zip_longest
from typing import Any

from comparisons.intake.checks.warnings import subject, subjects
from comparisons.intake.content import Content, ReportedResult
from comparisons.intake.values.asked_fields import label_of
from comparisons.intake.values.common_method import METHOD_FIELDS
from comparisons.intake.values.one_result import CIRCUMSTANCE_COLUMNS, METHOD_COLUMNS
from comparisons.intake.values.value_and_uncertainty import UNCERTAINTY_COLUMNS

_LABELS = {
    column.field: column.label
    for column in (*UNCERTAINTY_COLUMNS, *CIRCUMSTANCE_COLUMNS, *METHOD_COLUMNS)
    if column.field in ReportedResult.__dataclass_fields__
} | {"shared_uncertainty": "Shared uncertainty"}
_TABLES = {"replicates": "Replicate", "budget": "Budget line", "impurities": "Impurity"}


@dataclass(frozen=True)
class Change:
    """`before` is empty for what was added, and `after` for what was removed."""

    subject: str
    what: str
    before: str
    after: str


def changes_between(old: Content, new: Content, pattern: str = "one-value") -> list[Change]:
    before, after = _by_subject(old), _by_subject(new)
    labels = {field: label_of(field, pattern, label) for field, label in _LABELS.items()}
    changes = [
        change
        for name in before | after
        for change in _result_changes(name, before.get(name), after.get(name), labels)
    ]
    changes += _method_changes(before, after, labels)
    changes += _table_changes("Moisture", "Weighing", old.moisture, new.moisture)
    changes += [
        Change("Questions", text, old.answers.get(text, ""), new.answers.get(text, ""))
        for text in old.answers | new.answers
    ]
    changes.append(Change("Submission", "Comments", old.comments, new.comments))
    return [change for change in changes if change.before != change.after]


def figures_lost(old: Content, new: Content) -> bool:
    """Whether a number was changed or removed. Adding one, or changing words, loses none."""
    changes = changes_between(
        Content(old.results, old.moisture), Content(new.results, new.moisture)
    )
    words = {column.label for column in METHOD_COLUMNS}
    return any(change.before and change.what not in words for change in changes)


def _by_subject(content: Content) -> dict[str, ReportedResult]:
    seen: Counter[str] = Counter()
    results = {}
    for result in content.results:
        name = subject(result)
        seen[name] += 1
        results[name if seen[name] == 1 else f"{name} {seen[name]}"] = result
    return results


def _result_changes(
    name: str, old: ReportedResult | None, new: ReportedResult | None, labels: dict[str, str]
) -> Iterator[Change]:
    yield Change(name, "Value", _value(old), _value(new))
    if old and new and old != new:
        for field, label in labels.items():
            if not (new.artefact and field in METHOD_FIELDS):
                yield Change(name, label, getattr(old, field), getattr(new, field))
        for field, label in _TABLES.items():
            yield from _table_changes(name, label, getattr(old, field), getattr(new, field))


def _method_changes(
    before: dict[str, ReportedResult], after: dict[str, ReportedResult], labels: dict[str, str]
) -> list[Change]:
    """A circulation's method is described once, so one change to it is not listed for each row."""
    concerned = defaultdict(list)
    for name, new in after.items():
        if new.artefact and (old := before.get(name)):
            for field in METHOD_FIELDS:
                concerned[labels[field], getattr(old, field), getattr(new, field)].append(new)
    return [Change(subjects(results), *change) for change, results in concerned.items()]


def _value(result: ReportedResult | None) -> str:
    return f"{'< ' * result.less_than}{result.value} {result.unit}".strip() if result else ""


def _table_changes(name: str, label: str, old: Sequence[Any], new: Sequence[Any]) -> list[Change]:
    """Rows that are in both versions are left out, so one inserted row is one change."""
    gone, come = Counter(old) - Counter(new), Counter(new) - Counter(old)
    pairs = zip_longest(gone.elements(), come.elements())
    return [Change(name, label, _row(before), _row(after)) for before, after in pairs]


def _row(row: Any) -> str:
    cells = astuple(row) if row else ()
    return ", ".join("subcontracted" if cell is True else cell for cell in cells if cell)
