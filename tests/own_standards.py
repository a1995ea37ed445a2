"""The two patterns in which each institute has a standard of its own, played by the real actions.

`OwnReference(cast).reach(Stage.CHECKING)` has its values entered, once all have locked their
results. With `entered=False` a test enters its own.
"""

from comparisons.actions import assigned_values, bottles
from comparisons.intake import ListedValue
from comparisons.models import Comparison, Stage
from tests import replay
from tests.cast import Story


class OwnStandards(Story):
    pattern = ""
    usual: dict[str, tuple[str, str]] = {}  # the value and its uncertainty, by the reporter's role

    def __init__(self, cast, code="EX-K1", *, entered=True, **details):
        super().__init__(cast, code, pattern=self.pattern, **details)
        self.entered = entered

    def listed(self, role, value=None, u=None, measurand="Pb"):
        value, u = value or self.usual[role][0], u or self.usual[role][1]
        return ListedValue(measurand, value, u, **self.subject(role))

    def enter(self, *values, by=None, reason=""):
        """Those given, or else the usual ones."""
        values, by = values or list(map(self.listed, self.usual)), by or self.cast.coordinator
        return assigned_values.enter_values(self.comparison, values, reason=reason, by=by)

    def everyone_reports(self):
        super().everyone_reports()
        if self.entered:
            self.enter()

    def evaluate(self, method=None, options=None, **details):
        return super().evaluate(method or self.pattern, options, **details)

    def play_once(self, name, step):
        return super().play_once((name, self.entered), step)


class OwnReference(OwnStandards):
    """Lab A has sample C1, Lab B has C2 and Lab C has C3. C4 stays in stock."""

    pattern = Comparison.Pattern.OWN_REFERENCE
    usual = {
        "participant": ("7.6102", "0.0040"),
        "rival": ("7.6417", "0.0041"),
        "coordinator": ("7.6305", "0.0042"),
    }

    def __init__(self, cast, *args, **details):
        super().__init__(cast, *args, **details)
        by = cast.coordinator
        stock = bottles.create_bottles(self.comparison, ["C1", "C2", "C3", "C4"], by=by)
        for bottle, user in zip(stock, self.reporters.values(), strict=False):
            bottles.allocate([bottle], self.part(user), by=by)

    def subject(self, role):
        return {"sample": f"C{[*self.usual, 'spare'].index(role) + 1}"}

    def sample(self, number):
        return self.comparison.bottles.get(number=number)


class ReferenceFunction(OwnStandards):
    pattern = Comparison.Pattern.REFERENCE_FUNCTION
    usual = {
        "participant": ("0.99712", "0.00020"),
        "rival": ("1.00398", "0.00021"),
        "coordinator": ("1.00011", "0.00022"),
    }

    def subject(self, role):
        return {"institute": str(getattr(self.cast, role).institute)}


PATTERNS = (OwnReference, ReferenceFunction)


def story_at(stage, kind, cast, *, entered=True):
    """Up to Draft A, sharing its set-up with other tests."""
    story = replay.played((kind, entered), lambda: kind(cast, entered=entered))
    story.cast = cast
    return story if stage == Stage.PLANNING else story.reach(stage)
