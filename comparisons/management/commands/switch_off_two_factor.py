from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from comparisons.actions import Refused, two_factor
from comparisons.models import User


class Command(BaseCommand):
    help = "Let somebody who has lost their phone sign in with their password alone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("address")

    def handle(self, address: str, **options: Any) -> None:
        try:
            two_factor.switch_off(User.objects.get_by_natural_key(address), by=None)
        except (User.DoesNotExist, Refused) as error:
            raise CommandError(error) from None
