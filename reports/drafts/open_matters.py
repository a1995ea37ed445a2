"""What is still open when a version is issued or approved."""

from comparisons.common.wording import counted, listed
from comparisons.models import Comparison, Stage, User
from comparisons.status.open_matters import open_matters as of_the_comparison
from reports.compose.pattern_words import words_for
from reports.drafts import version_access
from reports.drafts.corrected_claims import corrected_claims
from reports.drafts.review_status import ReviewStatus
from reports.drafts.working_copy_cache import WorkingCopyCache


def open_matters(user: User, comparison: Comparison) -> list[str]:
    found = WorkingCopyCache(comparison, user).until_results_change(
        "open matters", lambda: of_the_comparison(user, comparison)
    )
    found += map(str, corrected_claims(user, comparison))
    if comparison.stage != Stage.FINAL and (objections := ReviewStatus(comparison).objections):
        found.append(f"Objections to Draft A: {listed(each.participant for each in objections)}.")
    if unresolved := version_access.open_threads(user, comparison).count():
        found.append(f"{counted(unresolved, 'comment')} on the report still open.")
    own_claims = comparison.claims.filter(other_comparison="")
    if comparison.kind != Comparison.Kind.PILOT and not own_claims.exists():
        found.append(f"No claim has been named under “{words_for(comparison.pattern).reach}”.")
    return found
