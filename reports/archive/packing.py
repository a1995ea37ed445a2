"""The archive of one version, for one reader."""

import json
from collections.abc import Iterator
from importlib.metadata import PackageNotFoundError
from importlib.metadata import version as installed
from io import BytesIO
from typing import Any

from comparisons import access
from comparisons.access import Viewer
from comparisons.digests import digest
from comparisons.models import Comparison
from reports.archive import FORMAT, FORMAT_VERSION
from reports.archive.seals import seal
from reports.models import Version


def pack(user: Viewer, version: Version) -> bytes:
    """Those who cannot see the results behind a report get only the report and its inputs."""
    comparison = version.comparison
    inside = access.sees_all_results(user, comparison)
    archive = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "packed_with": dict(_software()),
        "report_digest": version.digest,
        "report": version.content,
        "submissions": list(_submissions(user, comparison)) if inside else [],
        "record": _record(user, comparison) if inside else None,
    }
    archive["seals"] = {name: seal(part) for name, part in archive.items()}
    file = BytesIO()
    file.writelines(piece.encode() for piece in _in_pieces(archive, depth=3))
    return file.getvalue()


def _in_pieces(part: Any, depth: int) -> Iterator[str]:
    """As JSON. In one piece, a large archive would take 150 MB more while it is written."""
    if not (depth and part and isinstance(part, dict)):
        yield json.dumps(part, ensure_ascii=False, separators=(",", ":"))
        return
    for position, (name, inner) in enumerate(part.items()):
        yield f"{',' if position else '{'}{json.dumps(name)}:"
        yield from _in_pieces(inner, depth - 1)
    yield "}"


def _software() -> Iterator[tuple[str, str]]:
    for name in ("keycomp", "numpy", "scipy"):
        try:
            yield name, installed(name)
        except PackageNotFoundError:  # a checkout that was never installed
            continue


def _submissions(user: Viewer, comparison: Comparison) -> Iterator[dict[str, Any]]:
    for each in access.submissions(user, comparison).prefetch_related("attachments"):
        yield {
            "institute": str(each.participant),
            "standing": each.standing,
            "reason": each.reason,
            "receipt": each.receipt_facts(list(each.attachments.all())),
            "digest": each.digest,
        }


def _record(user: Viewer, comparison: Comparison) -> dict[str, Any]:
    """An entry that the reader may not see leaves only its digest, so the chain still holds."""
    chain = list(comparison.entries.select_related("chain"))
    readable = set(access.entries(user, comparison).values_list("pk", flat=True))
    entries = [
        ({"facts": each.facts()} if each.pk in readable else {"hidden": digest(each.facts())})
        | {"digest": each.digest}
        for each in chain
    ]
    return {"entries": entries, "head": chain[-1].chain.head}
