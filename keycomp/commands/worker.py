import argparse
import os
import sys

from keycomp import startup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--concurrency",
        type=int,
        metavar="N",
        default=os.cpu_count() or 1,
        help="how many jobs to run at once (default: one for each core)",
    )
    startup.add_data_dir(parser)


def run(args: argparse.Namespace) -> int:
    if not os.environ.get("REDIS_URL"):
        advice = "Set REDIS_URL and DATABASE_URL. Without Redis, `keycomp serve` runs the jobs."
        print(f"keycomp: a worker needs Redis. {advice}", file=sys.stderr)
        return 2
    startup.start_django(args.data_dir)
    from keycomp.celery import app

    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["worker", f"--concurrency={args.concurrency}", "--loglevel=WARNING", *alone])
    return 0
