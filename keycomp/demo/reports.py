"""The demo's reports: K73 and K96 final and public, and K160 waiting for the chair.

The prose, comments and approvals are examples. Only the figures come from the published reports.
"""

from comparisons.models import Comparison, Job, Participant, User
from keycomp.demo.accounts import Accounts
from keycomp.demo.k96_report import author_k96
from reports.actions import approval, comments, issuing, writing
from reports.models import Rendering, Version

EXAMPLE = "An example, made for the demo."
_CREDIT = (
    "This report is an example of what KeyComp writes. Its figures come from the published report "
    "of {{code}}, and belong to the institutes named there. Its words, and its review, do not."
)

INTRODUCTIONS = {
    "CCQM-K73": "{{code}} tested the measurement of the amount content of H^+^ in dilute "
    "hydrochloric acid. {{coordinating institutes}} coordinated it. A solution becomes stronger if "
    "water escapes, so the bottles were weighed before and after their journey "
    "({{see: mass-changes-plot}}).",
    "CCQM-K96.2023": "Potassium dichromate is a standard for redox titrations. In {{code}}, "
    "coordinated by {{coordinating institutes}}, {{number that reported}} assayed one batch of "
    "K~2~Cr~2~O~7~ by coulometry, and stated the amount content of oxidants.",
    "CCQM-K160": "A catalytic converter owes its value to its platinum, palladium and rhodium, and "
    "these are hard to bring into solution. {{code}} compared the measurement of their mass "
    "fractions in one catalyst. {{coordinating institutes}} coordinated it and also took part, so "
    "a separate results coordinator received the results.",
}
CLAIMS = {
    "CCQM-K73": ("Acids", "Aqueous solutions", "Amount content of H⁺ near 0.1 mol/kg (example)."),
    "CCQM-K96.2023": ("Oxidants", "Pure salts", "Assays from 0.995 kg/kg to 1 kg/kg."),
    "CCQM-K160": ("Platinum group elements", "Metals that are difficult to dissolve", ""),
}


def write_reports(accounts: Accounts) -> None:
    for code in ("CCQM-K73", "CCQM-K96.2023"):
        draft = _to_draft_b(_draft_a(code, accounts), accounts)
        approval.rule_on_draft_b(draft, approves=True, reason=EXAMPLE, by=accounts.chair)
    _review_k160(accounts)
    # Files of earlier versions are made when somebody asks for them.
    latest = dict(Version.objects.values_list("comparison", "pk")).values()
    earlier = Rendering.objects.exclude(version__in=latest)
    Job.objects.filter(pk__in=earlier.values("job")).delete()


def _draft_a(code: str, accounts: Accounts) -> Version:
    comparison, by = Comparison.objects.get(code=code), accounts.coordinator
    text = f"{INTRODUCTIONS[code]}\n\n{_CREDIT}"
    writing.write(comparison, "introduction", text, revision=0, by=by)
    writing.add_claim(comparison, *CLAIMS[code], by=by)
    if code == "CCQM-K96.2023":
        author_k96(comparison, by)
    return issuing.issue_draft_a(comparison, note=EXAMPLE, by=by)


def _to_draft_b(draft: Version, accounts: Accounts) -> Version:
    comparison = draft.comparison
    for participant in comparison.participants.filter(state=Participant.State.ACCEPTED):
        by = User.objects.get(institute=participant.institute)
        approval.give_verdict(draft, participant, approves=True, reason=EXAMPLE, by=by)
    return issuing.issue_draft_b(comparison, note=EXAMPLE, by=accounts.coordinator)


def _review_k160(accounts: Accounts) -> None:
    first, by = _draft_a("CCQM-K160", accounts), accounts.coordinator
    question = "Example comment: please say why one platinum result is left out."
    thread = comments.open_thread(first, "pt--reported", question, by=accounts.chair)
    text = (
        "The platinum result of {{Pt: excluded}} was left out of the KCRV by agreement, for a "
        "suspected interference. It still has a degree of equivalence ({{see: pt--doe}})."
    )
    writing.write(first.comparison, "discussion", text, revision=0, by=by)
    comments.resolve(thread, "Example reply: Draft B will say so.", by=by)
    draft_b = _to_draft_b(first, accounts)
    question = "Example comment from a member: should the claim name a range of mass fractions?"
    comments.open_thread(draft_b, "claims", question, by=accounts.participant)
