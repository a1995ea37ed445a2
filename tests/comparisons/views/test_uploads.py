"""Uploads as a browser makes them: each step sends back the fields of the page before."""

import io
from dataclasses import replace
from datetime import date
from html.parser import HTMLParser

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from comparisons import access, jobs
from comparisons.actions import bottles, drafts, evaluations, imports, planning
from comparisons.actions.planning import Details
from comparisons.intake import limits, read_results
from comparisons.intake.content import Content, Replicate
from comparisons.intake.workbook import write_workbook
from comparisons.models import Comparison, Measurand, Stage
from comparisons.status.asked import asked_of
from keycomp.published import FOLDER
from reports.actions import approval, issuing
from tests.cast import content, result
from tests.comparisons.intake.samples import saved
from tests.database import nothing_stored, refused


class Page(HTMLParser):
    def __init__(self, client, url, response=None):
        super().__init__()
        self.client, self.url, self.response = client, url, response or client.get(url)
        self.text, self.fields, self.open = self.response.content.decode(), {}, None
        self.feed(self.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        ticked = given.get("type") not in ("radio", "checkbox", "file") or "checked" in given
        if tag == "input" and ticked:
            self.fields.setdefault(given["name"], []).append(given.get("value") or "")
        elif tag in ("select", "textarea"):
            self.open = given["name"]
        elif tag == "option" and ("selected" in given or self.open not in self.fields):
            self.fields[self.open] = [given["value"]]

    def handle_data(self, data):
        if self.open and self.lasttag == "textarea":
            self.fields[self.open] = [data.removeprefix("\n")]

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None

    def send(self, changes):
        return Page(self.client, self.url, self.client.post(self.url, self.fields | changes))

    def look(self, changes):
        with nothing_stored():
            page = self.send(changes)
        assert page.response.status_code == 200
        return page

    def store(self):
        response = self.send({"store": ""}).response
        assert response.status_code == 302, response.context["form"].errors
        return response.url


def file(data, name="table.csv"):
    return {"file": SimpleUploadedFile(name, data)}


@pytest.fixture
def reporting(story, cast, visit):
    story.reach(Stage.MEASUREMENT)
    return lambda: Page(visit(cast.participant), story.url_of(cast.participant, "upload_results"))


@pytest.fixture
def draft(story, cast):
    return lambda: access.draft(cast.participant, story.part(cast.participant))


def test_a_workbook_goes_out_comes_back_and_is_kept_with_the_submission(story, cast, reporting):
    story.send(cast.participant, "7.601")
    page = reporting()
    download = page.client.get(story.url_of(cast.participant, "workbook"))
    book = openpyxl.load_workbook(io.BytesIO(b"".join(download)))
    assert book["Summary"]["C5"].value == 7.601
    book["Summary"]["C5"], book["Summary"]["F5"], book["Summary"]["G5"] = "7,6100", "0,40", 2
    data = saved(book)

    page = page.look(file(data, "ours.xlsx"))
    for shown in ("7.6100", "Changes from version 1", "7.601 mg/kg", "U is 0.40, but k·u"):
        assert shown in page.text
    Page(page.client, page.store()).send({})

    sent = access.latest_submission(cast.participant, story.part(cast.participant))
    (kept,) = sent.attachments.all()
    assert (sent.version, sent.content.results[0].value) == (2, "7.6100")
    assert (kept.name, kept.original, kept.file.read()) == ("ours.xlsx", True, data)


def test_questions_are_answered_one_after_another_and_can_be_forgotten(reporting, draft):
    page = reporting().look({"text": "Value;U\n7,601;4"})
    assert "can mean 7.601 or 7601" in page.text
    page = page.look({"answer-decimal": "comma"})
    assert "has no coverage factor" in page.text
    page = page.look({"answer-k": ["2", "2,5"]})
    assert "can mean" in page.look({"forget": ""}).text
    page.store()
    (stored,) = draft().content.results
    assert (stored.value, stored.coverage_factor) == ("7.601", "2.5")


def test_answers_do_not_carry_over_to_another_table(reporting):
    page = reporting().look({"text": "Value;u\n7,601;4"}).look({"answer-decimal": "point"})
    assert "can mean" in page.look(file(b"Value;u\n7,602;4")).text


def test_only_what_was_shown_is_stored(reporting, draft):
    page = reporting().look(file(b"Value,Corrected,u\n7.5,7.6,0.02"))
    page = page.look({"answer-column-A": "ignore", "answer-column-B": "value", "store": ""})
    assert "check it once more" in page.text
    page.store()
    assert draft().content.results[0].value == "7.6"


def test_a_colleagues_newer_draft_is_not_replaced_unseen(story, cast, reporting):
    page = reporting().look({"text": "Value,u\n7.5,0.02"})
    drafts.save_draft(story.part(cast.colleague), content("7.777"), by=cast.colleague)
    assert "7.777" in page.look({"store": ""}).text


def test_a_plain_table_leaves_the_rest_of_the_draft_alone(story, cast, reporting, draft):
    story.add_measurand("Cd")
    earlier = Content((result(technique="IDMS", replicates=(Replicate("7.6"),)),), comments="Dry.")
    drafts.save_draft(story.part(cast.participant), earlier, by=cast.participant)
    reporting().look(file(b"Measurand,Value,u\nPb,7.61,0.03", "pb.csv")).store()
    reporting().look(file(b"Measurand,Value,u\nCd,1.25,0.01", "cd.csv")).store()
    lead = result("7.61", "0.03", technique="IDMS", replicates=(Replicate("7.6"),))
    assert draft().content == Content((lead, result("1.25", "0.01", "Cd")), comments="Dry.")
    assert [each.name for each in draft().attachments.all()] == ["cd.csv", "pb.csv"]


@pytest.mark.parametrize("answer", ["keep", "remove"])
def test_what_a_corrected_workbook_leaves_empty_is_asked_about(
    story, cast, reporting, draft, answer
):
    story.amend(questions=[{"text": "Digestion"}])
    page, part = reporting(), story.part(cast.participant)
    corrected = write_workbook(asked_of(part), content("7.610"))
    typed = Content((result(technique="IDMS"),), answers={"Digestion": "Fusion"}, comments="Dry.")
    drafts.save_draft(part, typed, by=cast.participant)
    page = page.look(file(corrected, "ours.xlsx") | {"store": ""})
    for gap in ("“Technique” (Pb)", "“Digestion”", "“Comments”"):
        assert gap in page.text
    page = page.look({"answer-gaps": answer})
    assert ("will be removed" in page.text) == (answer == "remove")
    page.store()
    kept = replace(typed, results=(result("7.610", technique="IDMS"),))
    assert draft().content == (kept if answer == "keep" else content("7.610"))


def test_figures_that_a_table_takes_away_are_named(story, cast, reporting):
    drafts.save_draft(story.part(cast.participant), content(dof="8"), by=cast.participant)
    page = reporting().look({"text": "Value,u\n7.5,0.02"})
    assert "<li>Pb, Degrees of freedom: 8</li>" in page.text


def test_a_file_stays_while_its_figures_do(story, cast, reporting, draft):
    page = reporting()
    page.look(file(b"Value,u\n76.1,0.03", "wrong.csv")).store()
    form = Page(page.client, story.url_of(cast.participant, "report"))
    form.send({"comments": "Dry.", "key0-technique": "IDMS"})
    assert [each.name for each in draft().attachments.all()] == ["wrong.csv"]
    page.look(file(b"Value,u\n7.61,0.03", "right.csv")).store()
    assert [each.name for each in draft().attachments.all()] == ["right.csv"]
    assert draft().content.comments == "Dry."


def test_going_from_the_form_to_the_upload_keeps_what_was_typed(story, cast, reporting, draft):
    form = Page(reporting().client, story.url_of(cast.participant, "report"))
    onward = story.url_of(cast.participant, "upload_results")
    assert form.look({"upload": "yes"}).response["HX-Redirect"] == onward
    assert "without keeping" in form.look({"upload": "yes", "key0-technique": "IDMS"}).text
    assert form.send({"upload": "yes", "comments": "Dry."}).response["HX-Redirect"] == onward
    assert draft().content == Content(comments="Dry.")
    assert "Report your results" in form.client.get("/").text


def test_an_answer_outlives_the_rewording_of_its_question(story, cast, reporting, draft):
    typed = Content((result(),), answers={"Digestion": "Fusion", "Cell": "round"}, comments="Dry.")
    drafts.save_draft(story.part(cast.participant), typed, by=cast.participant)
    cell = {"text": "Cell", "kind": "choice", "choices": ["vertical", "horizontal"]}
    story.amend(questions=[{"text": "Kind of digestion"}, cell])
    Page(reporting().client, story.url_of(cast.participant, "report")).send({})
    assert draft().content.comments == "Dry.\nDigestion: Fusion\nCell: round"


def test_the_choice_of_columns_outlives_a_slip_in_the_form(story, cast, visit):
    page = Page(visit(cast.coordinator), story.url("upload_study", "homogeneity"))
    page = page.look({"text": "Bottle;x1;x2;x3\n1;7.60;7.62;9\n2;7.61;7.65;9"})
    page = page.look({"answer-column-D": "ignore", "factor": "two"}).look({"factor": "2"})
    assert page.fields["answer-column-D"] == ["ignore"]


@pytest.mark.parametrize("name", ["7", "a-007"])
def test_a_list_without_batches_makes_no_twin_of_a_bottle(story, cast, visit, name):
    bottles.create_bottles(story.comparison, ["007"], batch="a", by=cast.coordinator)
    page = Page(visit(cast.coordinator), story.url("upload_bottles"))
    page = page.look({"text": f"Bottle;Institute\n{name};Lab A"})
    assert "There is a bottle a-007" in page.text
    assert "shown" not in page.fields


def test_faults_are_shown_as_text_and_the_paste_is_kept(reporting):
    text = "Value;u\n<b>7</b>;-1"
    page = reporting().look({"text": text, "store": ""})
    assert "“&lt;b&gt;7&lt;/b&gt;” is not a number" in page.text
    assert "greater than zero" in page.text
    assert page.fields["text"] == [text]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (dict, "Choose a file"),
        (lambda: {"carried": "é!"}, "choose the file again"),
        (lambda: file(b""), "empty"),
        (lambda: file(bytes(limits.FILE_BYTES + 1)), "25 MB"),
        (lambda: file(b"PK\x03\x04"), "damaged"),
    ],
)
def test_a_file_that_cannot_be_read_gets_a_message(reporting, make, message):
    assert message in reporting().look(make()).text


def test_a_locked_institute_is_told_before_it_confirms(story, reporting):
    page = reporting()
    story.everyone_reports()
    page = page.look({"text": "Value,u\n7.5,0.02"})
    assert "has locked its results" in page.text
    assert "shown" not in page.fields


def test_a_bottle_list_can_be_uploaded_again_as_it_grows(story, cast, visit):
    story.reach(Stage.REGISTRATION)
    start = Page(visit(cast.coordinator), story.url("upload_bottles"))
    start.look({"text": "Bottle;Institute\n007;lab a\n008;\n009;Lab A"}).store()
    later = "Bottle;Institute;Sent;Tracking;Received\n7;Lab A;16.9.2023;X1;22.10.2023\n10;;;;"
    start.look({"text": later}).store()
    with nothing_stored():
        start.look({"text": later}).store()
    fields = ("number", "state", "tracking", "received_on")
    assert list(story.comparison.bottles.values_list(*fields)) == [
        ("007", "received", "X1", date(2023, 10, 22)),
        ("008", "in_stock", "", None),
        ("009", "allocated", "", None),
        ("10", "in_stock", "", None),
    ]


def test_every_refused_row_of_a_bottle_list_is_named(story, cast, visit):
    text = "Bottle;Institute;Tracking\n1;Lab A;\n2;Lab Q;\n3;Lab B;X1"
    page = Page(visit(cast.coordinator), story.url("upload_bottles")).look({"text": text})
    assert [fault.row for fault in page.response.context["faults"]] == [3, 4]


def test_weighings_are_corrected_for_buoyancy(story, cast, visit):
    (bottle,) = bottles.create_bottles(story.comparison, ["007"], batch="a", by=cast.coordinator)
    text = "Bottle;Reading (g);p (hPa);t (°C)\n7;300,0;1013,25;20,0"
    start = Page(visit(cast.coordinator), story.url("upload_weighings"))
    answer = {"answer-occasion": "dispatch_bagged"}
    wrong = start.look({"text": f"{text}\n8;1;1000;20\n007;1;1000;20"}).look(answer)
    assert "There is no bottle" in wrong.text
    assert "twice" in wrong.text
    for _ in range(2):
        start.look({"text": text}).look(answer).store()
    assert bottle.weighings.get().mass == pytest.approx(300.315, abs=0.002)


@pytest.mark.parametrize(
    ("study", "text"),
    [
        ("homogeneity", "Bottle;x1 (µg/kg);x2 (µg/kg)\n1;7600;7620\n2;7610;7650"),
        ("stability", "Weeks;Value\n0;7.600\n1;7.620\n2;7.610\n3;7.650"),
    ],
)
def test_a_study_is_stored_with_its_analysis(story, cast, visit, study, text):
    Page(visit(cast.coordinator), story.url("upload_study", study)).look({"text": text}).store()
    (seen,) = access.studies(cast.coordinator, story.comparison)
    assert [each["value"] for each in seen.measurements] == ["7.600", "7.620", "7.610", "7.650"]
    assert seen.kind == study
    assert 0 < seen.analysis["p"] < 1


@pytest.mark.parametrize(
    "route", [("upload_bottles",), ("upload_weighings",), ("upload_study", "stability")]
)
def test_only_a_coordinator_uploads_the_coordinators_tables(story, cast, visit, route):
    story.reach(Stage.REGISTRATION)
    assert visit(cast.participant).post(story.url(*route), {"text": "Bottle\n1"}).status_code == 403


def test_an_imported_comparison_gives_its_published_reference_value(cast, visit):
    details = {"code": "CCQM-K73", "title": "HCl", "source": "Final report, October 2012"}
    page = Page(visit(cast.chair), reverse("import_comparison"))
    page = page.look(details | file((FOLDER / "k73/results.csv").read_bytes()))
    assert "does not name its measurand" in page.text
    page = page.look({"measurand": "H⁺", "unit": "mol/kg"})
    assert "will be added" in page.text
    assert page.client.get(page.store()).status_code == 200

    comparison = Comparison.objects.get()
    results = access.results(cast.chair, comparison)
    assert [str(each.participant) for each in results if each.exclusion] == ["IPQ", "UMTS"]
    assert access.results(cast.member, comparison) == []
    run = evaluations.start_evaluation(
        comparison.measurands.get(), "dersimonian-laird", None, by=cast.chair
    )
    jobs.run_queued()
    run.job.refresh_from_db()
    assert run.job.output["reference"]["value"] == pytest.approx(0.1009296, abs=1e-7)


def test_an_import_uses_the_institutes_that_are_there(story, cast):
    story.reach(Stage.REGISTRATION)
    table = "Measurand,Lab,Value,u,Unit\nPb,LAB A,1,1,g\nCd,Lab A,2,1,g\nPb,Lab B,3,1,g"
    rows = read_results(table, whole_comparison=True).rows
    details = Details("EX-K0", "Earlier", [cast.group], source="An invented report")
    with refused("can import", PermissionDenied):
        imports.import_comparison(details, rows, by=cast.member)
    comparison = imports.import_comparison(details, rows, by=cast.coordinator)
    seen = access.results(cast.rival, comparison)
    assert [(each.participant.institute, each.reported.value) for each in seen] == [
        (cast.participant.institute, "1"),
        (cast.participant.institute, "2"),
        (cast.rival.institute, "3"),
    ]
    with refused("already in use"):
        imports.import_comparison(details, rows, by=cast.chair)


@pytest.mark.parametrize("route", ["decision_tree_file", "consensus_builder_file"])
def test_exported_files_hold_the_nominated_results_and_exclusions(story, cast, visit, route):
    story.reach(Stage.MEASUREMENT)
    story.send(cast.participant, Content((result("7.600"), result("9", information=True))))
    story.reach(Stage.CHECKING)
    evaluations.exclude(
        story.part(cast.rival), story.measurand, reason="Agreed.", by=cast.coordinator
    )
    data = b"".join(visit(cast.coordinator).get(story.url(route, story.measurand.pk)))
    assert [
        (row.laboratory, row.result.value, row.included) for row in read_results(data).rows
    ] == [
        ("Lab A", "7.600", True),
        ("Lab B", "7.654321", False),
        ("Lab C", "7.623", True),
    ]


def test_an_import_keeps_pilot_results_and_information_values_apart(cast):
    table = "Measurand,Lab,Study,Value,u\nPb,A,,1,1\nPb,A,pilot,2,1\nCl,A,information,3,"
    rows = read_results(table, unit="g", whole_comparison=True).rows
    details = Details("EX-K0", "Earlier", [cast.group], source="An invented report")
    with refused("Give its code"):
        imports.import_comparison(details, rows, by=cast.chair)
    comparison = imports.import_comparison(replace(details, pilot_code="P"), rows, by=cast.chair)
    assert [str(measurand) for measurand in comparison.measurands.all()] == ["Pb"]
    assert [each.nominated for each in access.results(cast.chair, comparison)] == [
        True,
        False,
        False,
    ]


def test_a_chair_alone_can_make_an_import_final(cast):
    rows = read_results("Lab,Value,u\nA,1.0,0.1\nB,1.2,0.1").rows
    details, by = Details("EX-K0", "Earlier", [cast.group], source="An invented report"), cast.chair
    comparison = imports.import_comparison(details, rows, measurand="Pb", unit="g", by=by)
    published = {"value": 1.1, "standard_uncertainty": 0.07}
    run = evaluations.start_evaluation(comparison.measurands.get(), "given", published, by=by)
    jobs.run_queued()
    run.job.refresh_from_db()
    evaluations.adopt(run, reason="As published.", by=by)
    draft_a = issuing.issue_draft_a(comparison, by=by)
    approval.decide_to_go_on(draft_a, reason="It was published long ago.", by=by)
    approval.rule_on_draft_b(issuing.issue_draft_b(comparison, by=by), approves=True, by=by)
    assert list(access.public_comparisons()) == [comparison]


def test_a_question_about_a_column_is_not_answered_by_the_chooser(cast, visit):
    page = Page(visit(cast.outsider), reverse("calculator"))
    page = page.look({"text": "Lab;Value;u;Outlier\nA;1.1;0.1;\nB;1.2;0.1;\nC;9;0.1;x"}).look({})
    assert "may say which rows count" in page.text
    page = page.look({"answer-column-D": "exclude"}).look({})
    page.store()
    assert [row["included"] for row in cast.outsider.calculations.get().rows] == [True, True, False]


def test_a_wide_study_is_stored_in_one_go_and_can_be_withdrawn(story, cast, visit):
    client, comparison = visit(cast.coordinator), story.comparison
    planning.save_measurand(
        Measurand(comparison=comparison), name="Cd", unit="µg/kg", by=cast.coordinator
    )
    table = "Bottle;Cd (mg/kg);Pb\n1;0.51;7.60\n1;0.52;7.62\n2;0.53;7.61\n2;0.51;7.65"
    for _ in range(2):
        Page(client, story.url("upload_study", "homogeneity")).look({"text": table}).store()
    lead, cadmium = access.studies(cast.coordinator, comparison)
    assert [float(each.measurements[0]["value"]) for each in (lead, cadmium)] == [7.6, 510]

    address, chair = story.url("withdraw_study", lead.pk), visit(cast.chair)
    with nothing_stored():
        assert chair.post(address, {"reason": "x"}).status_code == 403
        client.post(address, {"reason": ""})
    client.post(address, {"reason": "The columns were swapped."})
    assert access.studies(cast.coordinator, comparison) == [cadmium]
    assert client.post(address, {"reason": "Again."}).status_code == 404
    said = [entry.text for entry in access.entries(cast.chair, comparison)]
    assert {f"{verb} the study: Homogeneity of Pb." for verb in ("Replaced", "Withdrew")} <= set(
        said
    )


def test_a_paste_box_shows_its_reading_and_keeps_the_answers(story, cast, visit):
    url = story.reach(Stage.MEASUREMENT).url_of(cast.participant, "report")
    typed = {"key0-value": "7.6", "key0-standard_uncertainty": "0.02"}
    typed["key0-replicates"] = "Wet;Dry\r\n7.51;7.61\r\n7.52;7.59"
    page = Page(visit(cast.participant), url)
    assert (
        "No column was recognised as “Value”" in page.look(typed | {"look": "key0-replicates"}).text
    )
    page = page.look(typed).look({"key0-replicates-answer-value-column": "B", "key0-value": ""})
    assert "<td>7.59</td>" in page.text
    assert page.send({"key0-value": "7.6"}).response.status_code == 302
    draft = drafts.starting_point(cast.participant, story.part(cast.participant))
    assert [each.value for each in draft.content.results[0].replicates] == ["7.61", "7.59"]
