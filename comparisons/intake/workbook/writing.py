"""Making the workbook from a protocol."""

import io
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from openpyxl import Workbook

from comparisons.intake.content import Asked, Content, ReportedResult, is_purity
from comparisons.intake.faults import shortlist
from comparisons.intake.values.nominations import Slot, find_measurand
from comparisons.intake.values.one_result import typed_fields
from comparisons.intake.workbook import plan
from comparisons.intake.workbook.cells import Record, write_page, write_questions, write_start

_HOW = (
    "Fill in the shaded cells, sheet by sheet. Only the sheet Summary is required. You may use a "
    "decimal point or a decimal comma, and insert rows. Keep the headings and the names of the "
    "sheets.\nThen upload the file. You will see what was read before you send anything."
)


def write(asked: Asked, content: Content) -> bytes:
    book = Workbook()
    write_start(book.worksheets[0], list(_facts(asked)))
    results = _slots(asked, content)
    studies = ["comparison", *(["pilot study"] if asked.pilot_code else []), "information"]
    lists = {"measurand": [measurand.name for measurand in asked.measurands], "study": studies}

    def whose(slot: Slot) -> Record:
        result, measurand = results[slot], find_measurand(slot.measurand, asked)
        unit = result.unit if result else measurand.unit if measurand else ""
        return {"measurand": slot.measurand, "study": slot.study_label, "unit": unit}

    def table(name: str, least: int) -> list[Record]:
        records = []
        for slot, result in results.items():
            rows: list[Any] = [asdict(row) for row in getattr(result, name, ())]
            rows += [{}] * (0 if slot.information else least - len(rows))
            records += [whose(slot) | row for row in rows]
        return records

    summary = [whose(slot) | (typed_fields(r) if r else {}) for slot, r in results.items()]
    pages: list[tuple[plan.Page, list[Record]]] = [
        (plan.SUMMARY, [*summary, {}, {}, {}]),
        (plan.REPLICATES, table("replicates", min(max(asked.minimum_replicates or 0, 8) + 2, 50))),
        (plan.BUDGET, table("budget", 10)),
        (plan.MOISTURE, [*map(asdict, content.moisture), *[{}] * 6]),
        (plan.METHOD, summary),
    ]
    if _has_purity(asked, content):
        pages.append((plan.IMPURITIES, table("impurities", 20)))
    for page, records in pages:
        write_page(book.create_sheet(page.name), page, records, lists)
    write_questions(book.create_sheet(plan.QUESTIONS.name), asked.questions, content)
    book.properties.creator, book.properties.title = "KeyComp", plan.MARK
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _slots(asked: Asked, content: Content) -> dict[Slot, ReportedResult | None]:
    slots: dict[Slot, ReportedResult | None] = {
        Slot(measurand.name, study): None
        for measurand in asked.measurands
        for study in measurand.studies
    }
    counts: Counter[tuple[str, str]] = Counter()
    for result in content.results:
        key = (result.measurand, result.study)
        counts[key] += result.information
        slots[Slot(*key, counts[key] if result.information else 0)] = result
    return slots


def _has_purity(asked: Asked, content: Content) -> bool:
    asks = any(map(is_purity, asked.measurands))
    return asks or any(result.impurities for result in content.results)


def _facts(asked: Asked) -> Iterator[tuple[str, str]]:
    ranges = [
        f"{m.name}: {m.expected_low} to {m.expected_high} {m.unit}"
        for m in asked.measurands
        if m.expected_low and m.expected_high
    ]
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
        "Your bottles": shortlist(asked.bottles, 100),
        "Dry mass": asked.dry_mass_procedure,
        "Instructions": asked.instructions,
    }
    return ((label, text) for label, text in facts.items() if text)
