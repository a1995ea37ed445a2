"""The demo's people. They are roles, and their institutes and working groups are invented."""

from dataclasses import dataclass

from comparisons.actions import directory, roles
from comparisons.models import Institute, Role, User, WorkingGroup

SIGN_INS = {
    "participant@example.org": "Lab A, which has yet to report in EXAMPLE-K1",
    "rival@example.org": "Lab B, which has reported",
    "coordinator@example.org": "coordinates every comparison",
    "chair@example.org": "chairs the working groups",
    "admin@example.org": "manages accounts, and sees no result",
}


@dataclass(frozen=True)
class Accounts:
    admin: User
    chair: User
    coordinator: User
    participant: User
    rival: User
    group: WorkingGroup
    second_group: WorkingGroup

    def of(self, acronym: str, country: str = "") -> User:
        """The account that acts for an institute in a replay. Nobody can sign in with it."""
        return _person(
            _address(acronym), f"{acronym} (example account)", self.admin, acronym, country
        )


def create_accounts() -> Accounts:
    admin = User.objects.create_user(
        "admin@example.org", name="Administrator", is_administrator=True
    )

    def group(acronym: str, name: str) -> WorkingGroup:
        return directory.save_group(WorkingGroup(), acronym=acronym, name=name, by=admin)

    accounts = Accounts(
        admin=admin,
        chair=_person("chair@example.org", "Chair", admin, "Lab H"),
        coordinator=_person("coordinator@example.org", "Coordinator", admin, "Lab C"),
        participant=_person("participant@example.org", "Participant", admin, "Lab A"),
        rival=_person("rival@example.org", "Rival", admin, "Lab B"),
        group=group("Example WG", "An invented working group"),
        second_group=group("Second example WG", "Another invented working group"),
    )
    for chaired in (accounts.group, accounts.second_group):
        roles.grant(accounts.chair, Role.CHAIR, chaired, by=admin)
    roles.grant(accounts.participant, Role.MEMBER, accounts.group, by=admin)
    return accounts


def _address(acronym: str) -> str:
    return f"{acronym.lower().replace(' ', '-')}@example.org"


def _person(email: str, name: str, admin: User, acronym: str, country: str = "") -> User:
    if user := User.objects.filter(email=email).first():
        return user
    institute = directory.save_institute(Institute(), acronym=acronym, country=country, by=admin)
    user = User.objects.create_user(email, name=name)
    roles.grant(user, Role.PARTICIPANT, institute, by=admin)
    return user
