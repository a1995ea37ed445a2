import re

from icalendar import Calendar

from comparisons.actions import invitations, roles
from comparisons.forms.accounts import setup_code
from comparisons.models import Mail, Role, Stage, User
from tests.cast import PASSWORD, person
from tests.database import nothing_stored

NEW_PASSWORD = {"password": "another long password", "repeated": "another long password"}
FIRST = {"email": "First@Example.org", "time_zone": "Asia/Seoul", "group": "WG", **NEW_PASSWORD}


def test_an_empty_site_leads_to_its_first_account_and_only_once(db, visit):
    client = visit(None)
    assert "Welcome to KeyComp" in client.get("/", follow=True).text
    assert "Getting started" in client.post("/setup/", FIRST, follow=True).text
    user = User.objects.get(email="first@example.org")
    assert user.is_administrator
    assert not user.memberships.get().is_chair
    with nothing_stored():
        assert (
            visit(None).post("/setup/", FIRST | {"email": "b@example.org"}).url
            == "/accounts/login/"
        )


def test_a_site_that_others_can_reach_asks_for_the_code_from_its_console(db, visit, settings):
    settings.SETUP_NEEDS_CODE = True
    with nothing_stored():
        assert "not the code" in visit(None).post("/setup/", FIRST | {"code": "guess"}).text
    assert visit(None).post("/setup/", FIRST | {"code": setup_code()}).url == "/"


def test_an_address_signs_in_however_it_is_written(cast, visit):
    sent = {"username": " RIVAL\u200b@Example.org", "password": PASSWORD}
    assert visit(None).post("/accounts/login/", sent).url == "/"
    assert "is wrong" in visit(None).post("/accounts/login/", sent | {"password": "no"}).text


def test_an_invitations_link_is_shown_to_its_sender_only_where_no_mail_goes_out(
    cast, visit, settings
):
    address = f"/institutes/{cast.rival.institute_id}/people/invite/"
    page = visit(cast.rival).post(address, {"email": "new@example.org"}, follow=True).text
    link = re.search(r"/accounts/invitation/[\w-]+/", page)[0]
    joined = visit(None).post(link, {"time_zone": "UTC", **NEW_PASSWORD}, follow=True)
    assert "new@example.org · Lab B" in joined.text
    assert visit(None).get(link).status_code == 404

    settings.MAIL_IS_SENT = True
    page = visit(cast.rival).post(address, {"email": "other@example.org"}, follow=True).text
    assert "is on its way" in page
    assert "/accounts/invitation/" not in page


def test_an_unused_invitation_does_not_let_back_somebody_who_was_removed(cast, visit):
    user, institute = person("visitor"), cast.rival.institute
    link = invitations.invite(user.email, Role.PARTICIPANT, institute, by=cast.rival)
    invitations.invite(user.email, Role.PARTICIPANT, institute, by=cast.admin)
    roles.revoke(user, Role.PARTICIPANT, institute, by=cast.rival)
    assert visit(user).post(link).status_code == 404


def test_an_invitation_says_whose_it_is_to_somebody_else(cast, visit):
    user = person("visitor")
    link = invitations.invite(user.email, Role.PARTICIPANT, cast.rival.institute, by=cast.rival)
    assert "Sign in as visitor@example.org" in visit(cast.chair).get(link, follow=True).text


def test_a_reset_link_is_on_no_page_and_works_once(cast, visit):
    answers = [
        visit(None).post("/accounts/reset/", {"email": email}, follow=True)
        for email in ("rival@example.org", "nobody@example.org")
    ]
    assert len({str(*answer.context["messages"]) for answer in answers}) == 1
    link = re.search(r"/accounts/reset/\S+", Mail.objects.get().body)[0]
    pages = [
        answers[0],
        visit(cast.rival).get("/accounts/notifications/"),
        visit(cast.admin).get("/site/record/"),
    ]
    assert not any(link in page.text for page in pages)

    visit(None).post("/accounts/reset/", {"email": "chair@example.org"})
    link = re.search(r"/accounts/reset/\S+", Mail.objects.last().body)[0]
    client = visit(None)
    client.post(client.get(link).url, NEW_PASSWORD)
    assert User.objects.get(email="chair@example.org").check_password(NEW_PASSWORD["password"])
    assert "no longer works" in visit(None).get(link, follow=True).text


def test_the_calendar_gives_the_deadline_and_a_renewed_link_ends_the_old(story, cast, visit):
    story.reach(Stage.MEASUREMENT)
    address = f"/calendar/{cast.rival.calendar_token}.ics"
    (event,) = Calendar.from_ical(visit(None).get(address).content).walk("VEVENT")
    assert event["summary"] == "EX-K1: results due"
    assert event["dtstart"].dt == story.comparison.deadline.replace(microsecond=0)
    visit(cast.rival).post("/accounts/calendar/")
    assert visit(None).get(address).status_code == 404


def test_pages_are_not_cached_and_load_nothing_from_elsewhere(cast, visit):
    response = visit(cast.rival).get("/")
    assert "no-store" in response["Cache-Control"]
    assert "default-src 'self'" in response["Content-Security-Policy"]
    assert visit(None).get("/healthz").text == "ok\n"
