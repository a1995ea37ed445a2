"""Making the workbook from a protocol."""

import io
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from openpyxl import Workbook

from comparisons.intake.content import Asked, Content, Place, ReportedResult, is_purity
from comparisons.intake.faults import shortlist
from comparisons.intake.values.asked_fields import applies, label_of
from comparisons.intake.values.common_method import METHOD_FIELDS, common_method
from comparisons.intake.values.nominations import Slot, find_measurand
from comparisons.intake.values.one_result import typed_fields
from comparisons.intake.workbook import plan
from comparisons.intake.workbook.cells import Record, write_page, write_questions, write_start

_HOW = (
    "Fill in the shaded cells, sheet by sheet. Only the sheet Summary is required. You may use a "
    "decimal point or a decimal comma, and insert rows. Keep the headings and the names of the "
    "sheets.\nThen upload the file. You will see what was read before you send anything."
)
_SPARE_ROWS = 40


def write(asked: Asked, content: Content) -> bytes:
    book = Workbook()
    write_start(book.worksheets[0], list(_facts(asked)))
    results = _slots(asked, content)
    studies = ["comparison", *(["pilot study"] if asked.pilot_code else []), "information"]
    lists = {"measurand": [measurand.name for measurand in asked.measurands], "study": studies}
    lists["artefact"] = list(dict.fromkeys(each.artefact for each in asked.visits if each.received))

    def whose(slot: Slot) -> Record:
        result, measurand = results[slot], find_measurand(slot.measurand, asked)
        unit = result.unit if result else measurand.unit if measurand else ""
        return slot._asdict() | {"study": slot.study_label, "unit": unit}

    def table(name: str, least: int) -> list[Record]:
        records = []
        for slot, result in results.items():
            rows: list[Any] = [asdict(row) for row in getattr(result, name, ())]
            rows += [{}] * (0 if slot.information or asked.circulates else least - len(rows))
            records += [whose(slot) | row for row in rows]
        # Spare rows for each of a circulation's results would be thousands.
        return [*records, *[{}] * (_SPARE_ROWS * asked.circulates)]

    summary = [whose(slot) | _figures(result) for slot, result in results.items()]
    pages: list[tuple[plan.Page, list[Record]]] = [
        (plan.SUMMARY, [*summary, {}, {}, {}]),
        (plan.REPLICATES, table("replicates", min(max(asked.minimum_replicates or 0, 8) + 2, 50))),
        (plan.BUDGET, table("budget", 10)),
        (plan.MOISTURE, [*map(asdict, content.moisture), *[{}] * 6]),
        (plan.METHOD, _method(summary, content) if asked.circulates else summary),
    ]
    if _has_purity(asked, content):
        pages.append((plan.IMPURITIES, table("impurities", 20)))
    for page, records in pages:
        if applies(page.name.lower(), asked.pattern):
            own = plan.page_for(page, asked.pattern)
            write_page(book.create_sheet(page.name), own, records, lists)
    write_questions(book.create_sheet(plan.QUESTIONS.name), asked.questions, content)
    book.properties.creator, book.properties.title = "KeyComp", plan.MARK
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _slots(asked: Asked, content: Content) -> dict[Slot, ReportedResult | None]:
    received = sorted((each for each in asked.visits if each.received), key=lambda v: v.first_day)
    visits = [(each.artefact, str(each.number)) for each in received]
    slots: dict[Slot, ReportedResult | None] = {
        Slot(measurand, study, 0, *visit): None
        for visit in (visits if asked.circulates else [("", "")])
        for measurand, study in asked.registered
    }
    counts: Counter[Place] = Counter()
    for result in content.results:
        counts[result.place] += result.information
        number = counts[result.place] if result.information else 0
        visit = result.artefact and (result.visit or "1")
        slots[Slot(result.measurand, result.study, number, result.artefact, visit)] = result
    return slots


def _figures(result: ReportedResult | None) -> Record:
    return typed_fields(result) | {"shared": result.shared_uncertainty} if result else {}


def _method(summary: list[Record], content: Content) -> list[Record]:
    """Of a circulation: one row for all, and one for each result that it would not describe."""
    common = common_method(content.results)
    if len(common) < len(METHOD_FIELDS):
        common = {}
    own = [
        record
        for record in summary
        if any(record.get(name) for name in METHOD_FIELDS)
        and ("information" in record["study"] or not common)
    ]
    return [common, *own, {}, {}]


def _has_purity(asked: Asked, content: Content) -> bool:
    asks = any(map(is_purity, asked.measurands))
    return asks or any(result.impurities for result in content.results)


def _facts(asked: Asked) -> Iterator[tuple[str, str]]:
    ranges = [
        f"{m.name}: {m.expected_low} to {m.expected_high} {m.unit}"
        for m in asked.measurands
        if m.expected_low and m.expected_high
    ]
    bottles = shortlist(asked.bottles, 100) if applies("bottle", asked.pattern) else ""
    facts = {
        "Comparison": asked.comparison,
        "Title": asked.title,
        "Pilot study": asked.pilot_code,
        "Institute": asked.institute,
        "Protocol version": str(asked.protocol_version),
        "How to report": _HOW,
        "Expected ranges": "\n".join(ranges),
        "Replicates": f"At least {asked.minimum_replicates}" if asked.minimum_replicates else "",
        "Sample mass": asked.minimum_sample_mass and f"At least {asked.minimum_sample_mass} g",
        f"Your {label_of('bottle', asked.pattern, 'bottle').lower()}s": bottles,
        "Your visits": "\n".join(
            f"{each.which}: {each.days}" for each in asked.visits if each.received
        ),
        "Dry mass": asked.dry_mass_procedure,
        "Instructions": asked.instructions,
    }
    return ((label, text) for label, text in facts.items() if text)
