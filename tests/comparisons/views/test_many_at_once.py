"""Lists in place of one page for each institute, person, measurand, parcel and deviation."""

import re
from io import BytesIO

import openpyxl
import pytest
from django.conf import settings
from django.urls import reverse

from comparisons import clock
from comparisons.actions import bottles, deviations, invitations, material, registration, roles
from comparisons.intake import StudyMeasurement
from comparisons.models import Institute, Invitation, Mail, Role, Stage, User, Weighing
from comparisons.status import board
from comparisons.views import manual
from tests.cast import PASSWORD
from tests.comparisons.views.test_uploads import Page

LIST = """Institute;Full name;Country;Name;E-mail;Group;Role
Lab N;The National Institute of a Country;Country N;First Analyst;First@example.org;WG;chair
Lab N;;;;"Second Analyst <second@example.org>, third@example.org";New WG;
Lab O;;Country O;;;;
Lab A;;Country A;;participant@example.org;WG;member
"""


def imported(client, text=LIST):
    return Page(client, reverse("import_addresses")).look({"text": text}).send({"store": ""})


def token_for(email):
    return re.search(r"/invitation/([^/]+)/", Mail.objects.filter(address=email).last().body)[1]


def test_an_address_list_gives_each_person_one_link_for_all_their_roles(cast, visit):
    imported(visit(cast.admin))
    assert Institute.objects.get(acronym="Lab N").name == "The National Institute of a Country"
    assert Institute.objects.get(acronym="Lab O").country == "Country O"
    assert cast.group.memberships.filter(user=cast.participant).exists()
    assert Mail.objects.filter(address="first@example.org").count() == 1
    link = reverse("invitation", args=[token_for("second@example.org")])
    assert 'value="Second Analyst"' in visit(None).get(link).text

    first = invitations.accept(token_for("first@example.org"), password=PASSWORD)
    assert str(User.objects.get(pk=first.pk).institute) == "Lab N"
    assert first.memberships.get(group=cast.group).is_chair
    before = Mail.objects.count(), Invitation.objects.count()
    imported(visit(cast.admin))
    assert (Mail.objects.count(), Invitation.objects.count()) == before


def test_a_link_that_another_person_makes_carries_none_of_the_lists_roles(cast, visit):
    imported(visit(cast.admin), "Institute;E-mail;Group;Role\nLab A;new@example.org;WG;chair")
    invitations.invite(
        "new@example.org", Role.PARTICIPANT, cast.colleague.institute, by=cast.colleague
    )
    assert not invitations.accept(
        token_for("new@example.org"), password=PASSWORD
    ).memberships.exists()


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Lab N;rival@example.org;;", "already belongs to Lab B"),
        ("Lab N;no address;;", "no e-mail address"),
        ("Lab N;a@b;;", "not an e-mail address"),
        ("Lab N;a@example.org;;chair", "which working group"),
        ("Lab N;a@example.org;WG;boss", "not one of"),
        ("Lab N;a@example.org;;\nLab O;a@example.org;;", "invited to Lab N already"),
    ],
)
def test_a_faulty_row_is_named_and_nothing_is_imported(cast, visit, row, cause):
    page = Page(visit(cast.admin), reverse("import_addresses"))
    assert cause in page.look({"text": f"Institute;E-mail;Group;Role\n{row}"}).text


def test_only_an_administrator_imports_addresses_or_deletes_an_unused_institute(cast, visit):
    typo = Institute.objects.create(acronym="Lba A")
    delete = reverse("delete_institute", args=[typo.pk])
    for address in (reverse("import_addresses"), delete):
        assert visit(cast.chair).post(address).status_code == 403
    visit(cast.admin).post(delete)
    assert not Institute.objects.filter(pk=typo.pk).exists()
    used = reverse("delete_institute", args=[cast.rival.institute_id])
    assert "has had, people" in visit(cast.admin).post(used).text


def test_an_invitation_takes_several_addresses_or_none(cast, visit):
    client, address = visit(cast.admin), reverse("invite_member", args=[cast.group.pk])
    typed = "One <one@example.org>; two@example.org\nrival@example.org"
    page = client.post(address, {"email": f"{typed}, four.example.org", "role": "chair"})
    assert "four.example.org” is not a valid" in page.text
    assert not Invitation.objects.exists()
    page = client.post(address, {"email": typed, "role": "chair"}, follow=True)
    assert sorted(Invitation.objects.values_list("name", flat=True)) == ["", "One"]
    assert "two@example.org as chair" in page.text
    assert cast.group.memberships.get(user=cast.rival).is_chair


def test_a_coordinator_gives_an_empty_institute_its_first_person(story, cast, visit):
    client = visit(cast.coordinator)
    empty, other = (Institute.objects.create(acronym=name) for name in ("Lab N", "Lab O"))
    client.post(story.url("invite_institute"), {"institutes": [empty.pk], "email": "n@example.org"})
    assert Invitation.objects.get().institute == empty
    client.post(story.url("invite_institute"), {"institutes": [other.pk]})
    roles.grant(cast.admin, Role.PARTICIPANT, empty, by=cast.admin)
    assert "Nobody of Lab O has an account yet" in str(
        client.get(story.url("open_call")).context["consequences"]
    )


def test_measurands_are_pasted(story, cast, visit):
    text = "Measurand\tUnit\tFrom\tTo\nPb\tmg/kg\t\t\nTotal arsenic\tµg/kg\t1,5\t40\nN\t%\t\t"
    Page(visit(cast.coordinator), story.url("upload_measurands")).look({"text": text}).store()
    stored = story.comparison.measurands.values_list("name", "unit", "expected_low")
    assert list(stored)[1:] == [("Total arsenic", "µg/kg", "1.5"), ("N", "%", "")]


@pytest.fixture
def allocated(story, cast):
    story.amend(bottles_are_weighed=True)
    story.reach(Stage.REGISTRATION)
    bottles.create_bottles(story.comparison, [str(n) for n in range(1, 9)], by=cast.coordinator)
    bottles.allocate_to_all(story.comparison, by=cast.coordinator)
    story.comparison.participants.exclude(pk=story.part(cast.rival).pk).update(
        address="=1+1\nA town"
    )
    return story


def test_parcels_go_out_from_one_list(allocated, cast, visit):
    client, story = visit(cast.coordinator), allocated
    assert "There is no address for Lab B." in client.get(story.url("shipping")).text
    assert client.get(story.url("shipping_printed", "labels")).text.count("<address>") == 3
    assert (
        story.url_of(cast.rival, "participant")
        in client.get(story.url("shipping_printed", "letters")).text
    )
    file = b"".join(client.get(story.url("shipping_printed", "spreadsheet")).streaming_content)
    address = openpyxl.load_workbook(BytesIO(file)).active["D2"]
    assert (address.value, address.data_type) == ("=1+1\nA town", "s")
    assert visit(cast.rival).get(story.url("shipping")).status_code == 403

    first, second = (story.part(user).pk for user in (cast.participant, cast.rival))
    typed = {f"sent-{first}": "on", f"sent-{second}": "on", f"tracking-{second}": "XY 12"}
    page = client.post(
        story.url("dispatch_parcels"), typed | {"on": story.comparison.today}, follow=True
    )
    assert "The dispatch of 2 parcels is on the record" in page.text
    assert "tracking number is XY 12" in Mail.objects.filter(user=cast.rival).last().body
    assert "tracking" not in Mail.objects.filter(user=cast.participant).last().body
    assert story.part(cast.coordinator).bottles.get().state == "allocated"


def test_a_participant_uploads_its_own_weighings_and_sees_which_are_due(allocated, cast, visit):
    client, own = visit(cast.rival), allocated.part(cast.rival).bottles.get()
    bottles.confirm_receipt([own], on=allocated.comparison.today, by=cast.rival)
    page = Page(client, allocated.url_of(cast.rival, "upload_own_weighings"))
    other = allocated.part(cast.participant).bottles.get()
    assert "There is no bottle" in page.look({"text": f"Bottle;On arrival\n{other};20.1"}).text
    assert (
        "Leave them out"
        in page.look({"text": f"Bottle;Before dispatch, in its bag\n{own};20.1"}).text
    )
    shown = client.get(page.look({"text": f"Bottle;On arrival\n{own};20.1"}).store()).text
    assert Weighing.objects.get().reading == "20.1"
    assert re.findall("Still to weigh: ([^<]*)", shown) == ["before use, without its bag"]


def test_a_bottle_that_a_study_has_used_leaves_the_stock(allocated, cast):
    stock = allocated.comparison.bottles.filter(state="in_stock")
    used = [each.number for each in stock[:2]]
    measured = [StudyMeasurement(f"7.{n}", bottle=used[n % 2]) for n in range(4)]
    material.enter_study(allocated.measurand, "homogeneity", measured, by=cast.coordinator)
    assert [
        each.number for each in allocated.comparison.bottles.filter(state="homogeneity")
    ] == used


def test_deviations_are_accepted_together(story, cast, visit):
    part, by = story.reach(Stage.CHECKING).part(cast.rival), cast.coordinator
    for number in range(3):
        deviations.add_deviation(part, description=f"Deviation {number}", by=by)
    *ticked, left = part.deviations.filter(automatic=False)
    typed = {"deviations": [each.pk for each in ticked], "annotation": "Harmless."}
    assert visit(cast.chair).post(story.url("deviations"), typed).status_code == 403
    assert (
        "Accepted 2 deviations." in visit(by).post(story.url("deviations"), typed, follow=True).text
    )
    assert part.deviations.filter(accepted_by=by, annotation="Harmless.").count() == 2
    assert part.deviations.get(pk=left.pk).accepted_by is None


def test_the_call_says_who_asks_for_what_and_by_when(story, cast):
    story.reach(Stage.REGISTRATION)
    body = Mail.objects.filter(user=cast.rival, subject__contains="Call for").get().body
    assert all(
        words in body for words in ("(Lab C) invites", "Measurands: Pb.", "Results are due by")
    )


def test_the_search_finds_only_what_the_reader_may_open(story, cast, visit):
    story.reach(Stage.MEASUREMENT)

    def found(user, words):
        return visit(user).get(reverse("search"), {"q": words}).text.partition("</form>\n  ")[2]

    for words in ("lead INVENTED", "pb"):
        assert story.comparison.get_absolute_url() in found(cast.rival, words)
        assert "EX-K1" not in found(cast.outsider, words)
    assert "Lab Z" in found(cast.rival, "lab z")


def test_each_help_link_and_each_link_of_the_manual_leads_somewhere(story, cast, visit):
    client = visit(None)
    pages = {
        path.stem: client.get(reverse("manual", args=[path.stem])).text
        for path in settings.MANUAL.glob("*.md")
    }
    links = [part for _, part in manual._PARTS]
    links += [
        f"{page}{mark}"
        for text in pages.values()
        for page, mark in re.findall(r'href="\.\./(\w+)/(#[^"]*)?"', text)
    ]
    for page, _, heading in (link.partition("#") for link in links):
        assert not heading or f'id="{heading}"' in pages[page], (page, heading)
        assert page in pages
    page = visit(cast.coordinator).get(story.url("bottles")).text
    assert 'href="/manual/coordinator/#bottles"' in page
    assert client.get("/manual/nothing/").status_code == 404


def test_people_who_have_not_joined_yet_are_not_called_missing(story, cast, visit):
    client, empty = visit(cast.coordinator), Institute.objects.create(acronym="Lab N")
    client.post(story.url("invite_institute"), {"institutes": [empty.pk], "email": "n@example.org"})
    consequences = str(client.get(story.url("open_call")).context["consequences"])
    assert "The people of Lab N have not yet accepted" in consequences
    assert "You can invite them" not in consequences
    cast.group.memberships.filter(is_chair=True).delete()
    invitations.invite("next@example.org", Role.CHAIR, cast.group, by=cast.admin)
    assert "Invited, but has not accepted yet" in client.get(story.url("comparison")).text


def test_later_mails_say_who_asks_and_by_when(story, cast):
    story.reach(Stage.MEASUREMENT)
    due = clock.in_words(story.comparison.deadline, story.comparison.time_zone)
    institute = cast.member.institute
    registration.invite_institute(story.comparison, institute, agreed=True, by=cast.coordinator)
    for user in (cast.rival, cast.member):
        body = Mail.objects.filter(user=user).last().body
        assert str(cast.coordinator) in body
        assert due in body


def test_the_board_puts_the_silent_before_those_who_have_reported(story, cast):
    story.reach(Stage.MEASUREMENT).send(cast.participant, "7.6")
    assert board.rows(cast.coordinator, story.comparison)[-1].participant.institute == (
        cast.participant.institute
    )


def test_the_step_to_dispatch_leads_to_the_labels(allocated, cast, visit):
    steps = visit(cast.coordinator).get(allocated.url("comparison")).context["steps"]
    assert {step.title: step.url for step in steps}["Dispatch bottles"] == allocated.url("shipping")
