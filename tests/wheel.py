"""Builds the wheel, and runs its demo outside the checkout: python -m tests.wheel [REQUIREMENT]

With a requirement, such as a git+ URL, that is installed in place of the wheel.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.processes import Site, embedded_environment, wait_for
from tests.remote import Visitor

CHECKOUT = Path(__file__).parent.parent


def install(folder, requirement):
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    pip = [folder / "venv/bin/python", "-m", "pip", "--quiet"]
    if requirement is None:
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, CHECKOUT], check=True)
        (requirement,) = folder.glob("keycomp-*.whl")
    pinned = ["--constraint", CHECKOUT / "constraints.txt"]
    subprocess.run([*pip, "install", *pinned, requirement], check=True)


def try_the_demo(folder):
    environment = embedded_environment() | {"PYTHONPATH": ""}
    with Site(
        environment, "demo", "--password", "pw", command=[folder / "venv/bin/keycomp"]
    ) as site:
        visitor = Visitor(site).sign_in("coordinator@example.org", "pw")
        report = visitor.get(re.search(r'href="(/reports/\d+/[^"]*)"', visitor.get("/reports/"))[1])
        for address in re.findall(
            r'(?:src|href)="(/static/[^"]+)"', report + visitor.get("/api/v1/docs/")
        ):
            visitor.open(address).close()
        assert "For participants" in visitor.get("/manual/participant/")
        files = re.search(r'"(/reports/\d+/F1/files/)', report)[1]
        for kind, start in (("pdf", b"%PDF"), ("docx", b"PK\x03\x04")):
            wait_for(
                lambda kind=kind, start=start: visitor.open(f"{files}{kind}/").read(4) == start
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        install(Path(scratch), sys.argv[1] if len(sys.argv) > 1 else None)
        os.chdir(scratch)
        try_the_demo(Path(scratch))
    print("The installed package serves the demo, and prints its report.")
