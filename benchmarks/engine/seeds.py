"""Run every validation case that simulates with many seeds, and show the narrowest margins."""

import argparse
import sys
from pathlib import Path

import numpy as np

from estimators import METHODS
from keycomp.published.cases import PEERS, REPORTS, Case, read_cases

CONSTRUCTED = Path(__file__).parents[2] / "tests/estimators/constructed/peers.json"


def failures(case: Case, seeds: int) -> int:
    runs = [case.run(seed) for seed in range(seeds)]
    failed = sum(not all(check.passed for check in checks) for checks in runs)
    margins = []
    for checks in zip(*runs, strict=True):
        shares = np.array([check.share_of_tolerance for check in checks])
        if np.ptp(shares):
            margins.append(((1 - shares.mean()) / shares.std(), checks[0].path))
    narrowest = "{:.1f} standard deviations, {}".format(*min(margins)) if margins else "–"
    print(f"| {case.file} | {case.method} | {failed} | {narrowest} |", flush=True)
    return failed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    seeds = parser.parse_args().seeds
    cases = [case for path in (REPORTS, PEERS, CONSTRUCTED) for case in read_cases(path)]
    print("| Data | Method | Failed runs | Narrowest margin |\n|---|---|---|---|")
    failed = sum(failures(case, seeds) for case in cases if METHODS[case.method].simulates)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
