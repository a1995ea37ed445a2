import argparse
import os
import secrets
import sys
from functools import partial

from keycomp import startup

FOLDER = "keycomp-demo"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    startup.add_data_dir(parser, FOLDER)
    parser.add_argument("--password", metavar="TEXT", help="for every account (default: random)")


def run(args: argparse.Namespace) -> int:
    os.environ.pop("KEYCOMP_URL", None)  # that is a real site's address
    password = args.password or secrets.token_hex(6)
    return startup.serve("127.0.0.1", args.port, args.data_dir or FOLDER, partial(_load, password))


def _load(password: str, address: str) -> str:
    from django.conf import settings

    from keycomp import demo

    print("Loading the example comparisons…", flush=True)
    try:
        demo.load(password)
    except demo.NotADemo:
        sys.exit("keycomp: this database holds a real site. Give the demo its own --data-dir.")
    accounts = [f"  {email:<25} {role}" for email, role in demo.SIGN_INS.items()]
    return "\n".join(
        [
            f"\nThe KeyComp demo is serving at {address}/\n",
            *accounts,
            f"\nPassword for all of them: {password}",
            f"To start afresh, delete {settings.DATA_DIR}",
        ]
    )
