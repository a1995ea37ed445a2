"""Which columns hold values, and which others go with each. A wide table has a block of columns
for each measurand."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from comparisons.intake.notation.elements import element, elements_in
from comparisons.intake.notation.names import name_key
from comparisons.intake.tables.columns.matching import (
    CHOSEN,
    IGNORE,
    Claim,
    assign,
    claim_of,
    take_answered_headings,
    uncertainty_of,
)
from comparisons.intake.tables.table import Block, Table
from comparisons.intake.tables.words.headings import Heading, tokens

# Numbers that stand beside a result, and are not one.
_NO_RESULT = re.compile(
    r"n|no|nr|number|id|index|item|row|order|rank|run|rep(licates?)?|days?|year|time|t|p|rh|z|en|di?"
    r"|r?sd.*|s|stdev|stddev|cv|.*standard(deviation|error).*|.*uncertainty.*|doe.*|weight|se[im]?"
    r"|(temp|sample|testportion|nominal|reference|ref|kcrv).*|pressure|humidity|min|max"
    r"|mean|average|median|range|count|exponent|multiplier|factor|position|sequence"
)
_REPLICATE = re.compile(
    r"(?:^|[ _-]+)(?:(?:rep(?:licate)?|run|day|no\.?|#|measurement|aliquot|portion|sample|x)?"
    r" ?\d{1,2}|[a-e]|first|second|third)$",
    re.IGNORECASE,
)
_COMPUTED = re.compile(r"(?<![a-z])(mean|average|avg|median|r?sd|stdev)(?![a-z])", re.IGNORECASE)
_OF_EVERY_BLOCK = ("laboratory", "bottle", "time", "measurand")


class _Role(NamedTuple):
    claim: Claim
    subject: str  # the measurand that its heading names
    sure: bool = True  # or else a column of numbers, with an unknown heading


def find_blocks(table: Table) -> list[Block]:
    subjects = [_subject(heading) for heading in table.headings]
    written = list(table.headings)
    take_answered_headings(table)
    roles = [_Role(claim_of(table, index), subject) for index, subject in enumerate(subjects)]
    if "value" not in table.layout.by_field or not table.header:
        return [Block(assign(table, dict(enumerate(role.claim for role in roles))))]
    _look_closer(table, roles, written)
    if table.layout.by_field["value"].repeats:
        _drop_means(table, roles)
    best = max((role.claim.rank for role in roles if role.claim.field == "value"), default=0)
    values = [n for n, role in enumerate(roles) if role.claim.field == "value"]
    chosen = [index for index in values if roles[index].claim.rank == CHOSEN]
    chosen = [index for index in chosen if not table.headings[index].answered]
    starts = _block_starts(table, roles, [n for n in values if roles[n].claim.rank >= min(best, 2)])
    if not starts:
        for index in chosen[:1]:
            _take_own_uncertainties(table, roles, index)
        return [_single(table, roles, range(len(roles)))]
    members = _members(roles, starts)
    if len(chosen) == 1 and not table.layout.by_field["value"].repeats:
        own = next((each for each in members.values() if chosen[0] in each), range(len(roles)))
        also = (index for index, role in enumerate(roles) if role.claim.rank == CHOSEN)
        return [_single(table, roles, {*own, *also})]
    return [
        Block(
            assign(table, {n: _as_equal(roles[n].claim) for n in indexes}),
            table.layout.measurand_named(subject) or subject,
        )
        for subject, indexes in members.items()
    ]


def _drop_means(table: Table, roles: list[_Role]) -> None:
    """A mean beside its replicates is not one of them."""
    values = [n for n, role in enumerate(roles) if role.claim.field == "value"]
    means = [n for n in values if _COMPUTED.search(table.headings[n].text)]
    plain = [name_key(roles[n].subject) for n in values if n not in means]
    for index in means:
        subject = name_key(_COMPUTED.sub("", roles[index].subject))
        if roles[index].claim.rank < CHOSEN and any(each.startswith(subject) for each in plain):
            roles[index] = _Role(Claim(0, ""), "")


def _take_own_uncertainties(table: Table, roles: list[_Role], value: int) -> None:
    """Who chooses "Revised value" means the "Revised u" beside it too."""
    own = {
        n: heading
        for n in range(value + 1, len(roles))[:2]
        if (heading := uncertainty_of(table, value, n))
    }
    if value + 1 not in own:
        return
    for index, role in enumerate(roles):
        if index in own and role.claim.rank < CHOSEN:
            table.headings[index] = own[index]
            roles[index] = _Role(Claim(CHOSEN, table.layout.match(own[index])[1]), "")
        elif role.claim.field.endswith("uncertainty") and role.claim.rank < CHOSEN:
            roles[index] = _Role(Claim(0, ""), "")


def _as_equal(claim: Claim) -> Claim:
    return Claim(2, "value") if claim.field == "value" else claim


def _subject(heading: Heading) -> str:
    named = re.search(r"\bof (.+)", heading.name) if not heading.is_uncertainty else None
    argument = heading.argument if len(heading.argument) > 1 or heading.argument.isupper() else ""
    generic = re.fullmatch("[xwcy]_?i|(?i:value|result)", argument)
    return " ".join(
        filter(None, [named and named[1], *heading.asides, "" if generic else argument])
    )


def _look_closer(table: Table, roles: list[_Role], written: list[Heading]) -> None:
    """Where no heading just says "Value", the headings may name measurands: "Cd", "Cd u"."""
    layout = table.layout
    symbols = [
        n
        for n, heading in enumerate(written)
        if element(heading.name) and (heading.name != "U" or _is_uranium(written, n))
    ]
    if len(symbols) > 1 and any(not layout.match(written[n])[0] for n in symbols):
        for index in symbols:  # Se, K and W are elements here
            if roles[index].claim.rank < CHOSEN and _stands_like_a_value(table, index):
                roles[index] = _Role(Claim(0, ""), "")
    ranks = (2,) if len(symbols) > 1 else (1, 2)  # beside Cd and Pb, "Mean" is not the value
    plain = any(r.claim.field == "value" and r.claim.rank in ranks and not r.subject for r in roles)
    for index, (claim, subject, _) in enumerate(roles):
        heading = written[index]
        unknown = not layout.match(heading)[0] or (index in symbols and not claim.rank)
        if plain or not unknown or not heading.name or claim.field in (IGNORE, "limit"):
            continue
        if split := _without_subject(table, heading):
            subject = f"{split[0]} {subject}".strip()
            if not table.headings[index].answered:
                table.headings[index] = replace(split[1], text=heading.text)
            claim = claim if claim.rank else Claim(2, layout.match(split[1])[1])
            sure = claim.rank == CHOSEN or _names_measurand(table, split[0])
            roles[index] = _Role(claim, subject, sure)
        elif claim.field == "value" or (not claim.rank and _may_be_values(table, index)):
            subject = " ".join([*heading.asides, heading.name])
            roles[index] = _Role(
                claim if claim.rank else Claim(2, "value"), subject, bool(claim.rank)
            )


def _is_uranium(headings: list[Heading], index: int) -> bool:
    """As in "Th, u, U, u", and "U, u(U)"."""
    later = headings[index + 1 : index + 2]
    if not (later and later[0].is_uncertainty):
        return False
    earlier = [each.text for each in headings[:index]]
    return later[0].argument == "U" or (later[0].text in earlier and earlier.count("U") == 0)


def _stands_like_a_value(table: Table, index: int) -> bool:
    if "standard_uncertainty" not in table.layout.by_field:
        return True
    if any("±" in cell or "(" in cell for cell in table.examples(index, 3)):
        return True
    name, later = table.headings[index].name, table.headings[index + 1 :]
    named_later = any(name in (heading.argument, *tokens(heading.name)) for heading in later)
    return named_later or any(heading.is_uncertainty for heading in later[:1])


def _may_be_values(table: Table, index: int) -> bool:
    heading = table.headings[index]
    named = element(heading.name) or table.layout.measurand_named(heading.name)
    return table.holds_numbers(index) and bool(named or not _NO_RESULT.fullmatch(heading.words))


def _without_subject(table: Table, heading: Heading) -> tuple[str, Heading] | None:
    """Parts a heading such as "Cd u" into the measurand and the rest."""
    gaps = [
        *re.finditer(r"[ _.,:-]+", heading.name),
        *re.finditer(r"(?<=^[uU])(?=[A-Z][a-z]?$)", heading.name),
    ]
    halves = [(heading.name[: gap.start()], heading.name[gap.end() :]) for gap in gaps[:8]]
    for subject, rest in [*halves, *((second, first) for first, second in reversed(halves))]:
        parsed = table.layout.heading(heading.text.replace(heading.name, rest, 1))
        _, field = table.layout.match(parsed)
        of_a_block = field and (
            table.layout.kind(field) == "number" or field in ("unit", "include")
        )
        known = element(subject) or table.layout.measurand_named(subject)
        words = "".join(tokens(subject)).casefold()
        if of_a_block and words not in ("", "u") and (known or not _NO_RESULT.fullmatch(words)):
            return subject, parsed
    return None


def _block_starts(table: Table, roles: list[_Role], values: list[int]) -> dict[int, str]:
    """The columns of values with their measurands, if the table is wide."""
    layout = table.layout
    if "measurand" not in layout.by_field or any(r.claim.field == "measurand" for r in roles):
        return {}
    starts = {index: roles[index].subject for index in values}
    named = {n for n in values if _names_measurand(table, starts[n]) or roles[n].sure}
    if layout.by_field["value"].repeats:
        starts = _without_replicate_numbers(table, starts)
        # A column of whole numbers beside those of measurands is a count or a code.
        counts = {n for n in values if named and all(map(str.isdigit, table.examples(n)))} - named
        starts = {index: subject for index, subject in starts.items() if index not in counts}
        for index, subject in starts.items():
            if len(starts) > 1 or counts:  # they are replicates, if not of several measurands
                roles[index] = _Role(roles[index].claim, subject)
    else:
        ends = [*values[1:], len(roles)]
        sound = {
            start
            for start, end in zip(values, ends, strict=False)
            if any(role.claim.field.endswith("uncertainty") for role in roles[start:end])
            or any("±" in cell or "(" in cell for cell in table.examples(start))
        }
        kept = sound | named if len(named) > 1 else sound
        starts = {index: subject for index, subject in starts.items() if index in kept}
    distinct = {name_key(subject) for subject in starts.values()}
    return starts if len(distinct) > 1 and "" not in distinct else {}


def _names_measurand(table: Table, subject: str) -> bool:
    first = _REPLICATE.sub("", subject) or subject
    return bool(element(first) or table.layout.measurand_named(first))


def _without_replicate_numbers(table: Table, starts: dict[int, str]) -> dict[int, str]:
    lettered = "a" in map(str.lower, starts.values())  # A, B, C, and not boron and carbon
    return {
        index: subject
        if table.layout.measurand_named(subject) == subject or (element(subject) and not lettered)
        else _REPLICATE.sub("", subject)
        for index, subject in starts.items()
    }


def _members(roles: list[_Role], starts: dict[int, str]) -> dict[str, list[int]]:
    """A column goes with the measurand that it names, or else with the values to its left."""
    spelt = {name_key(subject): subject for subject in reversed(starts.values())}
    members: dict[str, list[int]] = {spelt[name_key(subject)]: [] for subject in starts.values()}
    counts, current = Counter(role.claim.field for role in roles), ""
    for index, (claim, subject, _) in enumerate(roles):
        if index in starts:
            current = spelt[name_key(starts[index])]
            members[current].append(index)
        elif claim.field == "value" or not claim.rank:
            continue
        elif name_key(subject) in spelt and claim.field not in _OF_EVERY_BLOCK:
            members[spelt[name_key(subject)]].append(index)
        else:
            once = counts[claim.field] == 1 and not claim.field.endswith(("uncertainty", "limit"))
            shared = not current or claim.field in _OF_EVERY_BLOCK or (once and index > max(starts))
            before_values = claim.field == "limit" and starts.get(index + 1)
            names = list(members) if shared else [current]
            for name in [spelt[name_key(before_values)]] if before_values else names:
                members[name].append(index)
    return members


def _single(table: Table, roles: list[_Role], indexes: range | set[int]) -> Block:
    values = [index for index in sorted(indexes) if roles[index].claim.field == "value"]
    claims = {index: roles[index].claim for index in indexes if index not in values}
    taken = [index for index in values if roles[index].sure] or _guessed(table, roles, values)
    claims |= {index: roles[index].claim for index in taken}
    fields = assign(table, claims)
    if "value" not in fields or "measurand" in fields:
        return Block(fields)
    subject, known = roles[fields["value"]].subject, table.layout.measurands
    another = known and element(subject) and all(map(elements_in, known))
    return Block(fields, table.layout.measurand_named(subject) or (subject if another else ""))


def _guessed(table: Table, roles: list[_Role], candidates: list[int]) -> list[int]:
    """A report heads its values with the measurand, as in "Pt (mg/kg)"."""
    uncertainties = [n for n, role in enumerate(roles) if role.claim.field.endswith("uncertainty")]
    if len(candidates) > 1:  # only one may have a unit, and stand where the values would
        rivals = [n for n in candidates if not all(map(str.isdigit, table.examples(n)))]
        if uncertainties:
            rivals = [index for index in candidates if index < uncertainties[0]][-1:]
        with_unit = [index for index in candidates if table.headings[index].unit]
        candidates = with_unit if len(with_unit) == 1 and set(rivals) <= set(with_unit) else []
    for index in candidates:
        table.findings.note(f"Column {table.place(index)} was taken as the value.")
    return candidates
