"""The folder that holds an embedded site's database, mail and secret key."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def prepare(folder: str) -> Path:
    path = Path(folder).expanduser().resolve()
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def secret_key(folder: Path) -> str:
    """Read the site's key, making one at the first start."""
    path = folder / "secret-key"
    if not path.exists():
        # Linking a finished file lets processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as candidate:
            candidate.write(secrets.token_urlsafe(50))
            candidate.flush()
            with suppress(FileExistsError):
                os.link(candidate.name, path)
    return path.read_text().strip()
