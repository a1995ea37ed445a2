"""One version of a protocol as a document, for its page and its PDF."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from zoneinfo import ZoneInfo

from comparisons import clock
from comparisons.common.page_cache import remember
from comparisons.common.wording import day, listed
from comparisons.intake import pretty_unit
from comparisons.models import Comparison, Protocol
from comparisons.status.schedule import itineraries
from estimators import METHODS
from reports.compose.cross_references import Numberer
from reports.document import Block, Document, Items, Paragraph, Run, Section, Text, join
from reports.document.protocol_prose import read_protocol

_TITLES = {"material": "Material", "instructions": "Instructions", "dry_mass_procedure": "Dry mass"}


def written_sections(protocol: Protocol) -> tuple[Section, ...]:
    """One for each text, with its name as the key. Footnotes are numbered through."""
    texts, markdown = {name: getattr(protocol, name) for name in _TITLES}, protocol.in_markdown

    def read() -> tuple[Section, ...]:
        sections = (
            _section(name, title, read_protocol(texts[name], name, markdown=markdown))
            for name, title in _TITLES.items()
        )
        return tuple(Numberer({}).sections(sections))

    return remember(["protocol", texts, markdown], read)


def document_of(protocol: Protocol) -> Document:
    """Measurands and dates belong to no version, so they are those that stand now."""
    comparison = protocol.comparison
    material, *other_texts = written_sections(protocol)
    changes = read_protocol(protocol.amendment, "changes", markdown=False)
    sections = (
        _section("changes", "Changed in this version", changes),
        material if comparison.has_bottles else replace(material, title="Standards"),
        _section("measurands", "Measurands", _measurands(comparison)),
        _section("schedule", "Artefacts and schedule", _schedule(comparison)),
        *other_texts,
        _section(
            "terms", "Terms", _list(join(Run(f"{a}: ", bold=True), b) for a, b in _terms(protocol))
        ),
        _section("questions", "Questions to answer with the results", _list(_questions(protocol))),
        _section("attachments", "Attachments", _attachments(protocol)),
    )
    published = protocol.published_at
    return Document(
        comparison.code,
        comparison.title,
        "Technical protocol",
        f"version {protocol.version}",
        day(published.astimezone(ZoneInfo(comparison.time_zone))) if published else "not published",
        tuple(section for section in sections if section.blocks),
        comparison.get_kind_display(),
        notice=_notice(protocol),
        groups=tuple(each.name or each.acronym for each in comparison.groups.all()),
        coordinated_by=tuple(map(str, comparison.coordinating_institutes.all())),
    )


def _section(key: str, title: str, blocks: Iterable[Block]) -> Section:
    return Section(key, title, tuple(blocks), numbering="none")


def _list(lines: Iterable[str | Text]) -> list[Block]:
    items = tuple((Paragraph(join(line)),) for line in lines)
    return [Items(items)] if items else []


def _notice(protocol: Protocol) -> str:
    if not protocol.published_at:
        return "A draft, which has not been published"
    in_force = protocol.comparison.protocol
    return f"Replaced by version {in_force.version}" if in_force and in_force != protocol else ""


def _measurands(comparison: Comparison) -> Iterator[Block]:
    lines = []
    for each in comparison.measurands.all():
        ends = {"from": each.expected_low, "up to": each.expected_high}
        expected = " ".join(f"{word} {end}" for word, end in ends.items() if end)
        unit = f", in {pretty_unit(each.unit)}" if each.unit not in ("", "1") else ""
        unit += f"; {comparison.nominal_quantity}: {each.nominal}" * bool(each.nominal)
        lines.append(f"{each.name}{unit}" + f" (expected {expected})" * bool(expected))
    yield from _list(lines)
    if comparison.pilot_code:
        offered = listed(comparison.pilot_limited_to.all()) or "all of them"
        yield Paragraph(join(f"The parallel pilot study {comparison.pilot_code} is for {offered}."))


def _schedule(comparison: Comparison) -> Iterator[Block]:
    if pilot := comparison.pilot_laboratory:
        yield Paragraph(join(f"The pilot laboratory is {pilot}. Delays may move the slots."))
    for each in itineraries(comparison):
        yield Paragraph(join(Run(f"{each.loop}: artefacts", bold=True)))
        yield from _list(
            ": ".join(filter(None, [artefact.name, artefact.description]))
            + f" (replaces {artefact.replaces})" * bool(artefact.replaces)
            + " (withdrawn)" * bool(artefact.last_slot)
            for artefact in each.artefacts
        )
        if each.stays:
            yield Paragraph(join(Run(f"{each.loop}: slots", bold=True)))
        vary = each.artefacts_vary
        yield from _list(
            f"{stay.slot.participant}, {stay.slot.period}" + f": {listed(stay.artefacts)}" * vary
            for stay in each.stays
        )


def _due(protocol: Protocol) -> str:
    comparison, deadline = protocol.comparison, protocol.comparison.deadline
    common = clock.in_words(deadline, comparison.time_zone) if deadline else "Not set"
    if comparison.is_circulation:
        after = f"{protocol.period} after" if protocol.measuring_period else "At"
        later = f", or {common} if that is later" if deadline else ""
        return f"{after} the end of the institute’s last slot{later}"
    if protocol.measuring_period:
        return f"{common}, or {protocol.period} from receipt if that is later"
    return common


def _terms(protocol: Protocol) -> Iterator[tuple[str, str]]:
    comparison = protocol.comparison
    if protocol.minimum_replicates:
        yield "Replicates", f"At least {protocol.minimum_replicates}"
    if protocol.minimum_sample_mass:
        yield "Sample mass", f"At least {protocol.minimum_sample_mass} g"
    yield "Results due", _due(protocol)
    if protocol.bottles_are_weighed:
        weighing = (
            "Weigh each bottle on arrival, in its bag, and before use, without it. A change of "
            f"more than {protocol.mass_change_limit} % alerts the coordinator. The buoyancy "
            f"correction takes a density of {protocol.density} kg m⁻³."
        )
        yield "Bottle masses", weighing
    if comparison.kind == Comparison.Kind.FOLLOW_UP:
        yield "Reference value", "Carried over from the parent comparison, by a link"
    else:
        yield "Planned method for the reference value", METHODS[protocol.planned_method].title
    if comparison.results_coordinator:
        yield "Results coordinator", str(comparison.results_coordinator)


def _questions(protocol: Protocol) -> Iterator[str]:
    for each in protocol.asked_questions:
        unit = f" / {pretty_unit(each.unit)}" if each.unit else ""
        yield each.text + unit + (f" ({'; '.join(each.choices)})" if each.choices else "")


def _attachments(protocol: Protocol) -> Iterator[Block]:
    if names := _list(each.name for each in protocol.attachments.all()):
        yield Paragraph(join("Download these from the protocol’s page:"))
        yield from names
