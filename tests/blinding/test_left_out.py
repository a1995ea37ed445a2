"""Withdrawn, pilot and replaced results, looked for on every page, in every file and in mail."""

import logging

from comparisons import jobs
from comparisons.models import Mail
from tests.blinding import left_out, table
from tests.blinding.walk import addresses, fetch
from tests.blinding.world import UNSENT, VALUE
from tests.reports import reviewing

VISITORS = (*table.ROLES, "early", "late", "guest")
ORGANISERS = {"coordinator", "chair"}
DISCLOSED_TO = {*table.INSIDE, "late", "guest"}
VERSION_READERS = {"A": DISCLOSED_TO, "B": {*DISCLOSED_TO, "member"}, "F": set(VISITORS)}
FILES = ("pdf", "docx", "pptx", "xlsx", "abstract", "archive")

UNDISCLOSED = {*left_out.OF_THE_EARLY_LEAVER, *left_out.ABOUT_THE_EARLY_LEAVER}
DISCLOSED = {*left_out.OF_THE_LATE_LEAVER, *left_out.OF_THE_PILOT_STUDY, *left_out.OF_CORRECTIONS}
PUBLISHED = {VALUE, *left_out.CORRECTED}
NAMES = set(left_out.GUESTS)
PLANTED = UNDISCLOSED | DISCLOSED | PUBLISHED | NAMES | {UNSENT}
# What a version may hold. It will be passed on, so this is the same whoever asks for it.
IN_VERSION = {"A": DISCLOSED | PUBLISHED | NAMES, "B": PUBLISHED, "F": PUBLISHED}


def open_to(role):
    """What a visitor may find outside a report, from disclosure on."""
    if role in ORGANISERS:
        return PLANTED - {UNSENT}
    if role in DISCLOSED_TO:
        return IN_VERSION["A"] | ({UNSENT} if role == "rival" else set())
    if role == "early":
        return {*left_out.OF_THE_EARLY_LEAVER, *NAMES}
    return set() if role == "anonymous" else NAMES


class Search:
    """It gathers all that is `wrong`, so that one run shows every leak."""

    def __init__(self, world, visit):
        self.world, self.wrong, self.found = world, [], set()
        people = vars(world.cast) | vars(world)
        self.clients = {role: visit(people.get(role)) for role in VISITORS}

    def look(self, role, address, allowed):
        status, text = fetch(self.clients[role], "get", address)
        found = {secret for secret in PLANTED if secret in text}
        self.found |= found
        if leaked := sorted(found - allowed):
            self.wrong.append(f"{self.world.comparison.stage}: {address} leaks {leaked} to {role}")
        return status, found

    def pages(self, *roles):
        """Every route, with each institute, measurand, evaluation and version in turn."""
        walk = list(addresses(self.world, self.world.several()))
        latest = self.world.comparison.versions.last()
        for role in roles:
            reads = latest and role in VERSION_READERS[latest.stage]
            for _, route, address in walk:
                in_report = PUBLISHED if reads and route.report else set()
                self.look(role, address, open_to(role) | in_report)
            if latest:
                self.look(role, f"{latest.url('compare_versions')}?with=A1", open_to(role))

    def files(self, version):
        """Each file, from the site and from the API, as every visitor."""
        for kind in FILES:
            reviewing.downloaded(self.clients["coordinator"], version, kind)  # has it made
            for role in VISITORS:
                reads = role in VERSION_READERS[version.stage]
                self._file(role, "report_download", version, kind, reads)
                self._file(role, "api_report_file", version, kind, reads and role != "anonymous")

    def proofs(self):
        """Prints of the working copy, which is for the coordinators alone."""
        world = self.world
        for kind in ("pdf", "docx", "pptx"):
            self.clients["coordinator"].post(world.url("working_files"), {"make": kind})
            jobs.run_queued()
            for role in VISITORS:
                writes = role == "coordinator"
                address = world.url("working_download", kind)
                _, found = self.look(role, address, IN_VERSION["A"] if writes else NAMES)
                if (VALUE in found) != writes:
                    self.wrong.append(f"{address} shows {role} {sorted(found)}")

    def _file(self, role, route, version, kind, reads):
        allowed = IN_VERSION[version.stage] if reads else set()
        if kind == "archive" and role in DISCLOSED_TO:  # with the submissions and the record
            allowed = open_to(role) - {UNSENT}
        address = version.url(route, kind)
        status, found = self.look(role, address, allowed)
        if (status == 200, VALUE in found) != (reads, reads):
            self.wrong.append(f"{address} answers {role} with {status}, holding {sorted(found)}")


def test_what_is_left_out_is_found_only_by_those_who_may_see_it(cast, visit, caplog):
    for logger in (None, "django"):  # far more than a site logs
        caplog.set_level(logging.INFO, logger)
    world = left_out.LeftOut(cast)
    search, versions = Search(world, visit), world.comparison.versions
    for name, _, address in addresses(world, world.several()):
        if name in ("evaluation_json", "attachment"):  # what no archive holds
            search.look("coordinator", address, open_to("coordinator"))

    world.disclose()
    search.pages("participant")
    world.issue_draft_a()
    search.files(versions.last())
    world.issue_draft_b()
    search.files(versions.last())
    search.pages("member")
    world.play("final")
    search.files(versions.last())
    search.files(reviewing.unrendered(world.propose_erratum()))
    search.proofs()
    search.files(reviewing.approve(world, versions.last()))
    search.pages("participant", "early", "anonymous")

    assert not search.wrong, "\n".join(search.wrong)
    assert PLANTED - search.found == {UNSENT}, "what nobody finds is no test"
    public = fetch(search.clients["anonymous"], "get", versions.last().get_absolute_url())[1]
    assert {each for each in PLANTED if each in public} == PUBLISHED
    mail = "".join(f"{mail.subject}{mail.body}" for mail in Mail.objects.all())
    assert "Lab E has withdrawn" in mail
    assert "Not Found" in caplog.text
    assert {each for each in PLANTED - NAMES if each in caplog.text} == set()
    assert {each for each in PLANTED - NAMES if each in mail} == set()
