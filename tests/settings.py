"""The real settings, on a throwaway data folder.

The tests use SQLite and the embedded runner, unless TEST_DATABASE_URL and TEST_REDIS_URL are set.
A real site's settings in the environment are never picked up.
"""

import atexit
import gc
import os
import shutil
import tempfile
import uuid

# Small pages leave little alive, so their garbage is cheapest to find while it is still fresh.
gc.set_threshold(3000, 200, 1000)
atexit.register(gc.freeze)

_folder = tempfile.mkdtemp(prefix="keycomp-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

for _name in [name for name in os.environ if name.startswith("KEYCOMP_")]:
    del os.environ[_name]
os.environ.update(
    KEYCOMP_DATA_DIR=_folder,
    KEYCOMP_QUEUE=f"keycomp-tests-{uuid.uuid4().hex}",
    DATABASE_URL=os.environ.get("TEST_DATABASE_URL", ""),
    REDIS_URL=os.environ.get("TEST_REDIS_URL", ""),
    KEYCOMP_API_RATE="100000",
    EMAIL_URL="",
    OPENBLAS_NUM_THREADS="1",
)

from keycomp.settings import *  # noqa: E402, F403
from keycomp.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
TRIAL_SECONDS = float("inf")  # or the machine's speed would decide which trials become jobs
DATABASES["default"]["CONN_MAX_AGE"] = 0
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, as on a real site: threads and other processes share it.
    DATABASES["default"]["TEST"] = {"NAME": os.path.join(_folder, "tests.sqlite3")}
    # No test cuts the power. The processes that tests kill have the real settings.
    DATABASES["default"]["OPTIONS"]["init_command"] += (
        "; PRAGMA synchronous=OFF; PRAGMA temp_store=MEMORY"
    )
else:
    DATABASES["default"]["TEST"] = {"NAME": f"keycomp_tests_{os.getpid()}"}
