"""Hold a site's results, decisions, files and reports against its record."""

import argparse
import sys
from pathlib import Path

from keycomp import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    startup.add_data_dir(parser)


def run(args: argparse.Namespace) -> int:
    if args.data_dir and not Path(args.data_dir).is_dir():
        print(f"keycomp: there is no folder {args.data_dir}.", file=sys.stderr)
        return 2
    startup.start_django(args.data_dir)
    from django.core.management import call_command
    from django.db import DatabaseError, connection

    from comparisons.models import Chain, Comparison
    from keycomp import integrity

    try:
        if Chain._meta.db_table not in connection.introspection.table_names():
            print("keycomp: there is no site in this database.", file=sys.stderr)
            return 2
        call_command("migrate", verbosity=0, interactive=False)  # as the next start would
        faults, count = list(integrity.faults()), Comparison.objects.count()
    except DatabaseError as error:
        print(f"keycomp: {error}", file=sys.stderr)
        return 2
    print(*faults or [f"All {count} comparisons match their records."], sep="\n")
    return 1 if faults else 0
