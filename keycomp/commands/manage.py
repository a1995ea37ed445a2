import argparse

from keycomp import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    startup.add_data_dir(parser)
    parser.add_argument("words", nargs=argparse.REMAINDER, help="such as: changepassword ADDRESS")


def run(args: argparse.Namespace) -> int:
    startup.start_django(args.data_dir)
    from django.core.management import execute_from_command_line

    execute_from_command_line(["keycomp manage", *args.words])
    return 0
