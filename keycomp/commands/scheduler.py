import argparse
import time

from keycomp import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    startup.add_data_dir(parser)


def run(args: argparse.Namespace) -> int:
    startup.start_django(args.data_dir)
    from django.conf import settings

    from comparisons.background.loops import Background

    background = Background()
    background.start()
    print("The scheduler is running. Stop it with Ctrl+C.", flush=True)
    while True:
        if background.healthy:
            (settings.DATA_DIR / "scheduler-alive").touch()  # for a container's health check
        time.sleep(5)
