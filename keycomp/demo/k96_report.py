"""What authors can do with a report, shown on CCQM-K96.2023. The words are examples."""

from comparisons.models import Comparison, User
from reports.actions import arranging, writing
from reports.compose.typed_lists import REFERENCE_LIST

_REFERENCES = """\
si: BIPM, *The International System of Units (SI)*, 9th edition, 2019.
gum: JCGM 100:2008, *Evaluation of measurement data: Guide to the expression of uncertainty in \
measurement*.
"""
_PRINCIPLE = r"""
Coulometry counts electrons. If a charge $Q$ is needed to reduce a sample of mass $m$, the amount
content of oxidants, expressed as K~2~Cr~2~O~7~, is

$$ \nu = \frac{Q}{z F m} = \frac{1}{6 F m} \int I \, \mathrm{d}t $$ (faraday)

where $F$ is the Faraday constant,^[Its value has been exact since 2019 [@si].] and $z = 6$ is the
number of electrons that one dichromate ion takes up. No chemical standard enters
equation {{see: faraday}}.
"""
_DISCUSSION = """
The results of {{Amount content of oxidants: inconsistent}} lie below the KCRV of
{{Amount content of oxidants: KCRV}} by more than their uncertainties allow
({{see: amount-content-of-oxidants--doe}}). Both institutes were asked to look for an error, and
found none.

By equation {{see: faraday}}, a low result means that too little charge was counted for the mass
that was weighed. That would follow if some of the sample were lost, or reduced by something other
than the current. An effect of this kind belongs in the uncertainty budget [@gum], and the least
CMCs of the two institutes make room for it.
"""


def author_k96(comparison: Comparison, by: User) -> None:
    principle = arranging.add_section(comparison, "The principle", parent="introduction", by=by)
    for key, text in (
        (REFERENCE_LIST, _REFERENCES),
        (principle, _PRINCIPLE),
        ("discussion", _DISCUSSION),
    ):
        writing.write(comparison, key, text.strip(), revision=0, by=by)
