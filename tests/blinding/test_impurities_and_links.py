"""The main walk's comparison has neither impurities nor a parent. This one has both."""

from comparisons import jobs
from comparisons.actions import evaluations, impurities, linking
from comparisons.intake import read_results
from comparisons.intake.content import Content, Impurity
from comparisons.models import Stage
from comparisons.status.links import Entered
from tests.blinding.table import ROLES, unblinded
from tests.blinding.walk import fetch
from tests.cast import Story, result

IMPURITY, IN_THE_PARENT = "12.3457", "5.43219"


def test_impurities_and_the_parent_are_found_only_by_those_who_see_all_results(cast, visit):
    story, by = Story(cast, kind="follow_up").reach(Stage.MEASUREMENT), cast.coordinator
    story.send(cast.rival, Content((result(impurities=(Impurity("Zn", IMPURITY, "0.0011"),)),)))
    table = read_results(f"Lab;Value;u\nLab A;5.1;0.02\nLab Q;{IN_THE_PARENT};0.00011").rows
    entered = Entered("mg/kg", "5.12", "0.01", tuple(table))
    linking.enter_parent(story.measurand, entered, {"Lab A": 0.5}, code="K0", source="Notes", by=by)
    pk = story.measurand.pk
    showing = {story.url("element", pk, "Zn"): IMPURITY, story.url("links"): IN_THE_PARENT}
    names = "enter_parent start_link impurities evaluate_impurities measurand_results"
    others = [story.url("record"), *(story.url(name, pk) for name in names.split())]
    clients = {role: visit(getattr(cast, role, None)) for role in ROLES}

    def walk(stage):
        for role, client in clients.items():
            for address in (*showing, *others):
                text = fetch(client, "get", address)[1]
                found = {secret for secret in (IMPURITY, IN_THE_PARENT) if secret in text}
                allowed = {IN_THE_PARENT} if role == "coordinator" else set()  # who typed it
                if unblinded(role, stage):
                    allowed = {IMPURITY, IN_THE_PARENT}
                assert found <= allowed, (stage, role, address)
                if showing.get(address) in allowed:
                    assert showing[address] in found, (stage, role, address)

    walk("measurement")
    story.reach(Stage.CHECKING)
    (run,) = linking.start_links(story.measurand, ["fixed"], by=by)
    impurities.start_impurities(story.measurand, by=by)
    jobs.run_queued()
    evaluations.adopt(run, reason="As planned.", by=by)
    showing[story.url("evaluation_json", run.pk)] = IN_THE_PARENT
    showing[story.url("impurities", pk)] = IMPURITY
    others.append(f"{run.get_absolute_url()}?part=link")
    walk("checking")
    story.reach(Stage.DRAFT_A)
    walk("draft_a")
