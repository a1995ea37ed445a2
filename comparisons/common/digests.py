"""Digests of receipts and of the record. Imports no Django, so archives can be checked anywhere."""

import hashlib
import json
from typing import Any


def digest(facts: Any) -> str:
    """SHA-256 of the facts as UTF-8 JSON, with sorted keys and no spaces."""
    text = json.dumps(facts, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    return hashlib.sha256(text.encode()).hexdigest()
