"""Example data: published comparisons replayed through the actions, and an invented open one."""

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.db.models import F

from comparisons.models import Comparison, Mail, User
from keycomp.demo import gas, imported, invented, radionuclide
from keycomp.demo.accounts import SIGN_INS, create_accounts
from keycomp.demo.k73 import K73
from keycomp.demo.k96 import K96
from keycomp.demo.k160 import K160
from keycomp.demo.reports import write_reports


class NotADemo(Exception):
    """The database holds a real site."""


@transaction.atomic
def load(password: str) -> None:
    """Fill an empty site. On one that holds the demo already, only set the password."""
    if not User.objects.exists():
        _replay()
    accounts = User.objects.filter(email__in=SIGN_INS)
    examples = Comparison.objects.filter(source=invented.SOURCE, coordinators__in=accounts)
    if len(accounts) < len(SIGN_INS) or not examples.exists():
        raise NotADemo
    accounts.update(password=make_password(password))


def _replay() -> None:
    accounts = create_accounts()
    for history in (K73, K160, K96, invented.Invented, gas.Gas):
        history(accounts).play()
    for example in (imported.purity, imported.conductivity, imported.linked_pair):
        example(accounts)
    radionuclide.caesium(accounts)
    write_reports(accounts)
    Mail.objects.update(sent_at=F("created_at"))  # it belongs to the past, and stays there
