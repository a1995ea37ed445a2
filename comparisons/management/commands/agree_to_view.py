from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from comparisons.actions import Refused, newcomers
from comparisons.models import User


class Command(BaseCommand):
    help = "Let a newcomer see undisclosed results where nobody is left who could agree to it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("address")

    def handle(self, address: str, **options: Any) -> None:
        try:
            agreed = newcomers.agree_as_operator(User.objects.get_by_natural_key(address))
        except (User.DoesNotExist, Refused) as error:
            raise CommandError(error) from None
        for view in agreed:
            self.stdout.write(f"{view.comparison}: {view.user} can now see {view.what}.")
