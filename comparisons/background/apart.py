"""Running a job in a process of its own, as a worker would.

In a thread it would slow every request, since Python runs one thread at a time, and its memory
would count as the site's.
"""

import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import django
from django.conf import settings
from django.db import connection

from comparisons import clock
from comparisons.common.garbage import collect_garbage_rarely

if TYPE_CHECKING:  # the child imports this module before Django is set up
    from comparisons.jobs.running import Attempt

COMMAND = [sys.executable, "-P", "-m", __name__]
_PACKAGES = str(Path(__file__).parents[2])  # a checkout need not be installed


def run_apart(attempt: "Attempt") -> None:
    path = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), _PACKAGES]))
    given = pickle.dumps(connection.settings_dict) + pickle.dumps(attempt)
    if subprocess.run(COMMAND, input=given, env=os.environ | {"PYTHONPATH": path}).returncode:
        attempt.claim.update(lease_ends=clock.now())  # the sweep will queue it again


if __name__ == "__main__":
    collect_garbage_rarely()
    settings.DATABASES["default"].update(pickle.load(sys.stdin.buffer))
    django.setup()
    pickle.load(sys.stdin.buffer).run()
