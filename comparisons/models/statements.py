"""What the record says of results and of decisions on them.

The actions write these words, and the audit holds the rows against them. They stand in every
site's record, so they cannot change.
"""

from comparisons.common.digests import digest
from comparisons.intake import pretty_unit
from comparisons.models.comparison import Measurand
from comparisons.models.evaluation import Evaluation
from comparisons.models.participant import Participant
from comparisons.models.submission import Submission


def receipt(submission: Submission) -> str:
    """It follows the institute's name, which may have changed since."""
    return f": version {submission.version}, digest {submission.digest}."


def settlement(standing: str) -> str:
    return f" is now: {Submission.Standing(standing).label.lower()}."


def exclusion(participant: Participant | str, measurand: Measurand) -> str:
    return f"Excluded the result of {participant} from the reference value for {measurand}."


def inclusion(participant: Participant | str, measurand: Measurand) -> str:
    return f"Included the result of {participant} for {measurand} again."


def of_which(which: str) -> str:
    """The seal of an exclusion or inclusion, where an institute has several results."""
    return which and digest(which)


def adoption(run: Evaluation) -> str:
    return f"Adopted evaluation {run.number} as the reference value for {run.measurand}."


def denial(participant: Participant | str, measurand: Measurand) -> str:
    return f"Stated that the result of {participant} for {measurand} supports no CMC."


def allowance(participant: Participant | str, measurand: Measurand) -> str:
    return f"Let the result of {participant} for {measurand} support a CMC again."


def floor(amount: str, measurand: Measurand) -> str:
    if not amount:
        return f"Removed the floor for CMCs of {measurand}."
    with_unit = f"{amount} {pretty_unit(measurand.unit)}".strip()
    return f"Set a floor of U = {with_unit} for CMCs of {measurand}."
