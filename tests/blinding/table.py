"""The visibility table, written down apart from the code that it checks.

The planted results are those of Lab B, whose person is the rival.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

ROLES = (
    "rival",
    "coordinator",
    "chair",
    "participant",
    "member",
    "admin",
    "outsider",
    "anonymous",
)
STAGES = (
    "planning",
    "registration",
    "measurement",
    "checking",
    "draft_a",
    "draft_b",
    "final",
    "abandoned",  # during Measurement, with every result in
)
INSIDE = {"rival", "coordinator", "chair", "participant"}

# Who reads Lab B's submission.
READERS = {
    "measurement": {"rival"},
    "checking": {"rival", "coordinator", "chair"},
    "draft_a": INSIDE,
    "draft_b": INSIDE,
    "final": INSIDE,
    "abandoned": {"rival"},
}
# Who sees everybody's results together, and so evaluations.
UNBLINDED = {
    "checking": {"coordinator", "chair"},
    "draft_a": INSIDE,
    "draft_b": INSIDE,
    "final": INSIDE,
}
# Who else finds the figures, in an issued draft or the final report and nowhere else.
REPORT_READERS = {"draft_b": {"member"}, "final": set(ROLES)}


def never(role, stage):
    return False


def readers(role, stage):
    return role in READERS.get(stage, ())


def unblinded(role, stage):
    return role in UNBLINDED.get(stage, ())


def report_readers(role, stage):
    return role in REPORT_READERS.get(stage, ())


@dataclass(frozen=True)
class Route:
    """What one named route may show.

    `shows(role, stage)` says exactly when the planted value is in the response. Only a `report`
    may show figures to members and the public. Parameters are filled from `world.ids`, and from
    `arguments`: a dict of other values, or a function of the world that returns one.
    """

    shows: Callable[[str, str], bool] = never
    report: bool = False
    arguments: dict | Callable = field(default_factory=dict)
    query: str = ""


def silent(names):
    """Routes that never show the value to anybody."""
    return dict.fromkeys(names.split(), Route())
