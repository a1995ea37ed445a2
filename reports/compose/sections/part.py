"""A section before its prose is put in, and the pieces that sections share."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from comparisons.common import wording
from comparisons.intake.content import ReportedResult
from estimators import Pattern
from reports.compose.facts import Facts, Measurand
from reports.document import Block, Cell, Column, Figure, Note, Paragraph, Run, Table, Text, join
from reports.document.keys import slug
from reports.document.prose import citation_name
from reports.exhibits import measurand
from reports.exhibits.figures import description
from reports.exhibits.terms import terms_for


@dataclass(frozen=True)
class Part:
    """Its prose comes first, then its blocks, then its parts.

    `text` is the Markdown that the coordinator starts from. Users' words get into it only through
    `cite`, so that they are never read as markup.

    `spare` are the keys of its blocks, or its own, that are printed only if the authors ask for
    them or cite them. `required` are those that the authors cannot hide.
    """

    key: str
    title: str
    text: str = ""
    blocks: Iterable[Block] = ()
    parts: Iterable["Part"] = ()
    numbering: str = "number"
    spare: Collection[str] = ()
    required: Collection[str] = ()

    def __post_init__(self) -> None:
        filled = (block for block in self.blocks if not isinstance(block, Table) or block.rows)
        object.__setattr__(self, "blocks", tuple(filled))
        object.__setattr__(self, "parts", tuple(self.parts))

    def walk(self) -> Iterator["Part"]:
        yield self
        for part in self.parts:
            yield from part.walk()


def keys(blocks: Iterable[Block]) -> list[str]:
    return [block.key for block in blocks if isinstance(block, Table | Figure)]


def cite(name: str) -> str:
    return f"{{{{{citation_name(name)}}}}}"


def number_of(key: str) -> Run:
    """In a generated block, for "Table 3" or "(2)". The text of a part cites "see: key"."""
    return Run("?", target=key)


def literature(name: str) -> Run:
    """In a generated block, for "[4]". The text of a part has `[@name]`."""
    return number_of(f"reference-{name}")


def table(
    key: str,
    caption: str | Text,
    columns: Iterable[str | Column],
    rows: Iterable[Iterable[str | Text | Cell]],
    notes: Iterable[Note] = (),
) -> Table:
    """A table without its empty columns. A part leaves it out if it has no rows."""
    headed = (Column.words(each) if isinstance(each, str) else each for each in columns)
    return Table.of(key, caption, headed, rows, notes).without_empty_columns()


def figure(key: str, plot: description.Figure) -> Figure:
    return Figure(key, join(f"{plot.title}. {plot.caption}"), plot.to_dict())


def paragraphs(text: str) -> list[Paragraph]:
    """Plain text as it was typed."""
    return [Paragraph(join(part.strip())) for part in re.split(r"\n\s*\n", text) if part.strip()]


def day(iso_date: str) -> str:
    return wording.day(date.fromisoformat(iso_date)).replace(" ", "\u00a0") if iso_date else ""


def period(first: str, last: str) -> str:
    """Such as "27–29 Dec 2023". Either day may be missing."""
    if not (first and last) or first == last:
        return day(first or last)
    start = day(first).split("\u00a0")
    shared = (first[:4] == last[:4]) + (first[:7] == last[:7])
    dash = "–" if shared == 2 else " – "
    return "\u00a0".join(start[: 3 - shared]) + dash + day(last)


def digits(reported: str) -> str:
    return measurand.typeset(reported).replace("inf", "∞")


def value_of(result: ReportedResult) -> str:
    return digits(f"< {result.value}" if result.less_than else result.value)


@dataclass(frozen=True)
class Subject:
    """One measurand, with what its tables and figures need."""

    facts: Measurand
    shown: measurand.Measurand
    slug: str

    @property
    def evaluation(self) -> measurand.Evaluated | None:
        """The adopted one, if it gives degrees of equivalence."""
        adopted = self.facts.adopted
        return adopted if adopted and measurand.has_does(adopted) else None

    @property
    def pattern(self) -> Pattern:
        """Of the adopted evaluation."""
        adopted = self.facts.adopted
        return measurand.pattern_of(adopted) if adopted else Pattern.ONE_VALUE

    def key(self, name: str) -> str:
        return f"{self.slug}--{name}"

    def table(self, made: Table, suffix: str = "") -> Table:
        return replace(made, key=self.key(made.key + suffix))

    def figure(self, name: str, plot: description.Figure) -> Figure:
        return figure(self.key(f"{name}-plot"), plot)

    def cite(self, name: str) -> str:
        return cite(f"{self.facts.name}: {name}")

    def quantity(self, number: str) -> str:
        return f"{number}\u00a0{self.facts.unit}".strip()

    def opening(self, several: bool) -> str:
        """Before sentences that do not name it."""
        return f"**{self.cite('name')}.** " if several else ""

    def refer(self, name: str) -> str:
        return cite(f"see: {self.key(name)}")


def subjects(facts: Facts) -> list[Subject]:
    names = [each.name for each in facts.measurands]
    return [
        Subject(each, _shown(facts, each), slug(each.name, names[:position]))
        for position, each in enumerate(facts.measurands)
    ]


def evaluated(facts: Facts) -> list[tuple[measurand.Evaluated, Subject]]:
    return [(each.evaluation, each) for each in subjects(facts) if each.evaluation]


def _shown(facts: Facts, measured: Measurand) -> measurand.Measurand:
    reported = {
        participant.label_of(result): measurand.Reported(
            result.reported.value,
            result.reported.standard_uncertainty,
            result.reported.expanded_uncertainty,
            result.exclusion,
        )
        for participant, result in facts.results("nominated", of=measured.name)
    }
    return measurand.Measurand(
        measured.name,
        measured.unit,
        reported,
        facts.supports_cmc,
        cmc_limits=measured.cmc_limits,
        terms=terms_for(facts.kind),
    )
