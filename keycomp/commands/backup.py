import argparse
import os
import sys
import tempfile
from pathlib import Path

from keycomp import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, help="a new zip file; it holds every result, unencrypted"
    )
    startup.add_data_dir(parser)


def run(args: argparse.Namespace) -> int:
    startup.start_django(args.data_dir)
    from django.db import DatabaseError

    from keycomp import backups

    try:
        if args.file.exists():
            raise backups.BackupError(f"{args.file} exists already. Choose another name.")
        # Under its own name only once it is whole, and readable by its owner alone.
        with tempfile.TemporaryDirectory(dir=args.file.parent) as folder:
            partial = Path(folder) / "backup"
            partial.touch(0o600)
            with partial.open("wb") as file:
                rows = backups.write(file)
                file.flush()
                os.fsync(file.fileno())
            partial.rename(args.file)
    except (backups.BackupError, OSError, DatabaseError) as error:
        print(f"keycomp: {error}", file=sys.stderr)
        return 2
    print(f"Wrote {args.file}: {sum(rows.values())} rows, with the uploaded files.")
    return 0
