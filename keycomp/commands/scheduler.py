import argparse
import threading

from keycomp import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    startup.add_data_dir(parser)


def run(args: argparse.Namespace) -> int:
    startup.start_django(args.data_dir)
    from comparisons.background import Background

    Background().start()
    threading.Event().wait()
    return 0
