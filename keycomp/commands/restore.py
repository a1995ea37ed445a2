import argparse
import sys
from pathlib import Path

from keycomp import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="made by `keycomp backup`, from either database")
    startup.add_data_dir(parser)


def run(args: argparse.Namespace) -> int:
    startup.start_django(args.data_dir)
    from django.db import DatabaseError

    from keycomp import backups, integrity

    try:
        with args.file.open("rb") as file:
            rows = backups.read(file)
    except (backups.BackupError, OSError, DatabaseError) as error:
        print(f"keycomp: {error}", file=sys.stderr)
        return 2
    faults = list(integrity.faults())
    print(f"Restored {sum(rows.values())} rows.", *faults or ["Every digest matches."], sep="\n")
    return 1 if faults else 0
