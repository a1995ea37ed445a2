"""Check an archive's digests and compute its numbers again. Needs no site."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

_MOST_FAULTS_SHOWN = 10


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, help="the JSON file from a report's page")


def run(args: Namespace) -> int:
    """0 if all holds, 1 if anything does not, and 2 if the file is no archive."""
    # Imported late, so that `keycomp --help` need not wait for SciPy.
    from reports.archive.verification import NotAnArchive, read_archive, verify

    try:
        archive = read_archive(args.archive.read_bytes())
    except (OSError, NotAnArchive) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        print(f"{args.archive}: {reason}", file=sys.stderr)
        return 2
    failed = False
    for check in verify(archive):
        failed |= bool(check.faults)
        _say(f"{check.title}: {'FAILED' if check.faults else f'ok, {check.scope}'}")
        for fault in check.faults[:_MOST_FAULTS_SHOWN]:
            _say(f"  {fault}")
        if len(check.faults) > _MOST_FAULTS_SHOWN:
            _say(f"  and {len(check.faults) - _MOST_FAULTS_SHOWN} more")
        for note in check.notes:
            _say(f"  Note: {note}")
    _say("The archive does not verify." if failed else "The archive verifies.")
    return int(failed)


def _say(line: str) -> None:
    """An archive comes from others: its names must not steer the terminal, or add a line."""
    shown = "".join(character if character.isprintable() else " " for character in line)
    encoding = sys.stdout.encoding or "utf-8"
    print(shown.encode(encoding, "replace").decode(encoding))
