"""The `keycomp` command. Each subcommand is a module, loaded only when it is called."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

COMMANDS = {
    "demo": "serve example comparisons on this computer",
    "serve": "serve a real site",
    "worker": "run background jobs from Redis",
    "scheduler": "send mail and reminders, and recover jobs, apart from the web server",
    "backup": "write the whole site to one file",
    "restore": "read a backup into an empty database",
    "audit": "hold all that a site has stored against its record",
    "evaluate": "evaluate a table of results, with no site",
    "verify": "check an archive, with no site",
    "validate": "compare the engine's figures with published ones",
    "manage": "run one of Django's management commands",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="keycomp", description="Run metrology comparisons.")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary.capitalize())
        if words[:1] == [name]:
            command = import_module(f"keycomp.commands.{name}")
            command.add_arguments(subparser)
    args = parser.parse_args(words)
    try:
        return command.run(args)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as after `| head`; Python would flush, and fail, once more
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
