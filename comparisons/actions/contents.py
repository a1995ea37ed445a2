"""What a submission's content must be, whatever the comparison."""

import hashlib

from comparisons.common.page_cache import remember
from comparisons.intake import InputError, read_result, typed_fields
from comparisons.intake.checks.warnings import subject
from comparisons.intake.content import Content
from comparisons.intake.values.submission_size import check_content


def why_too_large(content: Content) -> str:
    try:
        check_content(content)
    except InputError as error:
        return str(error)
    return ""


def why_not_accept(content: Content) -> str:
    """Reading it back is slow. Ask before the transaction: the answer is then known within it."""
    if reason := why_too_large(content):
        return reason
    key = hashlib.sha256(repr(content).encode()).hexdigest()
    return remember(["readable", key], lambda: _why_unreadable(content))


def _why_unreadable(content: Content) -> str:
    for result in content.results:
        try:
            read_result(
                typed_fields(result),
                measurand=result.measurand,
                unit=result.unit,
                study=result.study,
                information=result.information,
            )
        except InputError as error:
            return f"{subject(result) if result.artefact else result.measurand}: {error}"
    return ""
