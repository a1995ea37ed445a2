"""A comparison of any size, with invented results, for counting queries and timing pages."""

import random

from comparisons import clock, jobs
from comparisons.actions import bottles, evaluations, registration
from comparisons.actions.registration import Shipping
from comparisons.intake.content import BudgetLine, Content, Replicate
from comparisons.models import Stage, Study
from tests.cast import Story, person, result


class Crowd(Story):
    others = ()

    def __init__(self, cast, code, institutes, measurands):
        super().__init__(cast, code)
        comparison, by = self.comparison, cast.coordinator
        self.measurands = [self.measurand]
        self.measurands += [self.add_measurand(f"Element {n}") for n in range(1, measurands)]
        self.others = [person(f"{code}-{n}", f"{code} lab {n}") for n in range(3, institutes)]
        for user in self.others:
            registration.invite_institute(comparison, user.institute, agreed=True, by=by)
        everything = [(measurand, Study.KEY) for measurand in self.measurands]
        for user in super().reporters.values():
            registration.register_for(self.part(user), everything, Shipping(), by=by)
        self.reach(Stage.MEASUREMENT)
        stock = bottles.create_bottles(comparison, [str(n + 1) for n in range(institutes)], by=by)
        bottles.allocate_to_all(comparison, by=by)
        bottles.dispatch(stock, on=clock.now().date(), by=by)

    @property
    def reporters(self):
        return super().reporters | {user.email: user for user in self.others}

    def everyone_reports(self):
        draw = random.Random(1)

        def measured(name):
            value = draw.gauss(7.6, 0.03)
            return result(
                f"{value:.4f}",
                measurand=name,
                technique="ICP-MS",
                replicates=tuple(Replicate(f"{value + step / 100:.4f}") for step in range(-2, 3)),
                budget=(
                    BudgetLine("Repeatability", "0.012", "4"),
                    BudgetLine("Calibrant", "0.016"),
                ),
            )

        for user in self.reporters.values():
            if not self.part(user).locked_at:
                sent = Content(tuple(measured(each.name) for each in self.measurands))
                self.send(user, sent, lock=True)

    def evaluate_all(self):
        by = self.cast.coordinator
        method = "dersimonian-laird"
        runs = [evaluations.start_evaluation(each, method, by=by) for each in self.measurands]
        jobs.run_queued()
        for run in runs:
            evaluations.adopt(run, reason="As planned.", by=by)
        return runs[0]

    def blind_pages(self):
        """While results come in: each page's name, who asks for it, and its address."""
        coordinator, rival = self.cast.coordinator, self.cast.rival
        for name in ("comparison", "board", "bottles", "record", "protocol", "close_reporting"):
            yield name, coordinator, self.url(name)
        for name in ("participant", "report"):
            yield name, rival, self.url_of(rival, name)
        yield "submission", rival, self.url_of(rival, "submission", 1)
        yield "home, measuring", coordinator, "/"
        for name in ("shipping", "edit_protocol", "edit_comparison"):
            yield name, coordinator, self.url(name)
        yield "search", coordinator, "/search/?q=lab"
        yield "site", self.cast.admin, "/site/"
        for name in ("api_participants", "api_bottles"):
            yield name, coordinator, self.url(name)

    def open_pages(self, run):
        """After disclosure, with Draft A issued."""
        coordinator, rival, lead = self.cast.coordinator, self.cast.rival, self.measurand.pk
        yield "home, disclosed", coordinator, "/"
        for name in ("comparison", "record"):
            yield f"{name}, open", coordinator, self.url(name)
        for name in ("results", "material", "deviations", "review", "evaluate_all", "working_copy"):
            yield name, coordinator, self.url(name)
        for name in ("measurand_results", "candidates", "evaluate", "limit_cmcs"):
            yield name, coordinator, self.url(name, lead)
        for name in ("claims", "arrangement", "issue_draft_a"):
            yield name, coordinator, self.url(name)
        yield "edit_section", coordinator, self.url("edit_section", "introduction")
        yield "report, filled", rival, self.url_of(rival, "report")
        yield "evaluation", rival, self.url("evaluation", run.pk)
        yield "draft", rival, self.url("draft", "A1")
        for name in ("api_submissions", "api_evaluations"):
            yield name, coordinator, self.url(name)
