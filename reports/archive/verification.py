"""Every check that an archive allows, from its digests to the last figure in its tables."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from comparisons.common.digests import digest
from comparisons.common.wording import counted
from comparisons.intake import to_result
from comparisons.intake.checks.purity import impurity_result
from comparisons.intake.content import Content
from estimators import Result
from estimators.evaluation import rows_set_aside
from estimators.result import OF_A_PATTERN
from reports.archive import FORMAT, FORMAT_VERSION
from reports.archive.printed_figures import mismatches
from reports.archive.recomputation import recompute
from reports.archive.seals import broken
from reports.compose.composition import Composition
from reports.compose.facts import Facts, for_report
from reports.compose.facts import Result as StoredResult
from reports.compose.sections.reported import date_of
from reports.document import Picture, stored
from reports.exhibits.measurand import name_of

Archive = dict[str, Any]


class NotAnArchive(ValueError):
    """The file cannot be checked at all."""


@dataclass
class Check:
    title: str
    scope: str = ""
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on what is honest, but no longer the rule


def read_archive(data: bytes) -> Archive:
    try:
        archive = json.loads(data)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise NotAnArchive(f"The file is not valid JSON: see {place}.") from None
    except (ValueError, RecursionError):
        raise NotAnArchive("The file is not valid JSON.") from None
    if not isinstance(archive, dict) or archive.get("format") != FORMAT:
        raise NotAnArchive("The file is not a KeyComp archive.")
    if (version := archive.get("format_version")) != FORMAT_VERSION:
        raise NotAnArchive(
            f"The archive has format_version {version!r:.20}, and this KeyComp reads "
            f"{FORMAT_VERSION}. A later release may read it."
        )
    return archive


def verify(archive: Archive) -> Iterator[Check]:
    steps: dict[str, Callable[[Archive, Check], None]] = {
        "Digests": _digests,
        "Receipts": _receipts,
        "Record": _record,
        "Evaluations": _evaluations,
        "Tables": _tables,
    }
    for title, step in steps.items():
        check = Check(title)
        try:
            step(archive, check)
        except Exception as error:  # a damaged archive can hold anything, anywhere
            check.faults.append(f"this part of the archive is damaged ({error!r:.200})")
        yield check


def _digests(archive: Archive, check: Check) -> None:
    content = {name: part for name, part in archive.items() if name != "seals"}
    for place in broken(content, archive["seals"]):
        check.faults.append(f"{' › '.join(place) or 'the archive'}: altered")
    if digest(archive["report"]) != archive["report_digest"]:
        check.faults.append("report: it does not match the digest that it was issued with")
    check.scope = f"the report has the digest {archive['report_digest']}"


def _receipts(archive: Archive, check: Check) -> None:
    contents = {}
    for each in archive["submissions"]:
        contents[each["digest"]] = Content.from_dict(each["receipt"]["content"])
        if digest(each["receipt"]) != each["digest"]:
            name = f"version {each['receipt']['version']} from {each['institute']}"
            check.faults.append(f"{name}: it does not match its receipt")
    check.scope = counted(len(contents), "submission") if contents else "none in this archive"
    for participant in Facts.from_dict(archive["report"]["facts"]).participants:
        if contents and participant.results:
            sent = contents.get(participant.receipt, Content()).results
            check.faults += [
                f"{participant.acronym}, {result.reported.measurand}: not what was submitted"
                for result in participant.results
                if result.reported not in map(for_report, sent)
            ]


def _record(archive: Archive, check: Check) -> None:
    if not (record := archive["record"]):
        check.scope = "none in this archive"
        return
    previous = ""
    for number, entry in enumerate(record["entries"], 1):
        own = digest(entry["facts"]) if "facts" in entry else entry["hidden"]
        if digest([previous, own]) != entry["digest"]:
            check.faults.append(f"entry {number}: it does not follow from the one before")
        previous = entry["digest"]
    if previous != record["head"]:
        check.faults.append("the last entry is not the head of the chain")
    said = [entry["facts"] for entry in record["entries"] if "facts" in entry]
    texts = [each["text"] for each in said]
    check.faults += _unrecorded(archive, said)
    if not any(archive["report_digest"] in text for text in texts):
        check.faults.append("no entry records the issue of a report with this digest")
    check.scope = f"a chain of {len(record['entries'])} entries"


def _unrecorded(archive: Archive, said: list[dict[str, Any]]) -> Iterator[str]:
    """Each submission has its entry, and each such entry its submission."""
    receipts = [each["text"] for each in said if each["event"] == "submitted"]
    recorded = {text.removesuffix(".").rpartition(" ")[2] for text in receipts}
    for each in archive["submissions"]:
        if each["digest"] not in recorded:
            name = f"version {each['receipt']['version']} from {each['institute']}"
            yield f"{name}: it is not the one on the record"
    if missing := recorded - {each["digest"] for each in archive["submissions"]}:
        yield f"the archive lacks {counted(len(missing), 'submission')} that the record names"


def _evaluations(archive: Archive, check: Check) -> None:
    facts, count, other_draws = Facts.from_dict(archive["report"]["facts"]), 0, 0
    for measurand in facts.measurands:
        for element, evaluation in (measurand.impurities or {}).items():
            name, count = f"{measurand.name}, {element}", count + 1
            check.faults += [f"{name} › {fault}" for fault in recompute(evaluation).faults]
            check.faults += _other_impurities(facts, measurand.name, element, evaluation)
        if not measurand.adopted:
            continue
        check.faults += _other_inputs(facts, measurand.name, measurand.adopted)
        for evaluation in (measurand.adopted, *measurand.other_candidates):
            again = recompute(evaluation)
            name = f"{measurand.name}, {evaluation['method']}"
            check.faults += [f"{name} › {fault}" for fault in again.faults]
            if again.corrected and facts.supports_cmc and evaluation is measurand.adopted:
                check.notes.append(
                    f"{measurand.name}: the rules for the least CMC have since been corrected, and "
                    f"now give: {'; '.join(again.corrected)}"
                )
            if again.unsettled:
                check.notes.append(f"{name}: u(μ) rests on a long tail, and could not be confirmed")
            count, other_draws = count + 1, other_draws + again.other_draws
    check.scope = f"{count} computed again"
    if other_draws:
        check.scope += (
            f"; {other_draws} only within Monte Carlo error or the bound of an integration"
        )


def _other_inputs(facts: Facts, measurand: str, evaluation: dict[str, Any]) -> list[str]:
    reported = {
        each.label_of(result): _figures(
            to_result(result.reported, each.acronym, not result.exclusion, **_of_a_pattern(result))
        )
        for each, result in facts.results("nominated", of=measurand)
    }
    return _not_as_reported(measurand, reported, evaluation)


def _of_a_pattern(result: StoredResult) -> dict[str, Any]:
    reported, day = result.reported, date_of(result.reported)
    if not reported.artefact:
        return dict(result.assigned)
    shared = reported.shared_uncertainty or None
    return {"artefact": reported.artefact, "time": day or None, "shared_uncertainty": shared}


def _other_impurities(
    facts: Facts, measurand: str, element: str, evaluation: dict[str, Any]
) -> list[str]:
    reported = {
        each.acronym: _figures(impurity_result(each.acronym, impurity))
        for each, result in facts.results("nominated", of=measurand)
        for impurity in result.reported.impurities
        if impurity.element == element
    }
    return _not_as_reported(f"{measurand}, {element}", reported, evaluation)


def _not_as_reported(
    measurand: str, reported: dict[str, tuple[object, ...]], evaluation: dict[str, Any]
) -> list[str]:
    rows = (*evaluation["results"], *rows_set_aside(evaluation))
    used = {name_of(row): _figures(Result.from_dict(row)) for row in rows}
    return [
        f"{measurand}, {name}: the evaluation did not use the result as reported"
        for name in reported | used
        if reported.get(name) != used.get(name)
    ]


def _figures(result: Result) -> tuple[object, ...]:
    uncertainties = result.standard_uncertainty, result.expanded_uncertainty
    more = (getattr(result, name) for name in ("laboratory", *OF_A_PATTERN))
    return result.value, *uncertainties, result.dof or float("inf"), result.enters_reference, *more


def _tables(archive: Archive, check: Check) -> None:
    report = archive["report"]
    issued, facts = stored.load(report["document"]), Facts.from_dict(report["facts"])
    pictures = {each.key.removeprefix("picture-"): each for each in issued.blocks(Picture)}
    again = Composition(facts, report["written"], pictures.get).document("", "", "")
    found = list(mismatches(issued, again, facts))
    check.faults += [str(each) for each in found if not each.rounded_otherwise]
    if earlier := [each for each in found if each.rounded_otherwise]:
        check.notes.append(
            f"the rounding has since been corrected, in {counted(len(earlier), 'figure')}: a least "
            "CMC is now rounded up, and d and U(d) reach the reference value's last place"
        )
    compared = {table.key for table in issued.tables()} & again.every_table().keys()
    check.scope = f"{len(compared)} of {len(issued.tables())} made again"
