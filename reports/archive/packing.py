"""The archive of one version, for one reader."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import PackageNotFoundError
from importlib.metadata import version as installed
from io import SEEK_END, BytesIO
from typing import IO, Any

from comparisons import access
from comparisons.access import Viewer
from comparisons.common.digests import digest
from comparisons.models import Chain, Comparison
from reports.archive import FORMAT, FORMAT_VERSION
from reports.archive.seals import seal
from reports.models import Version


def audience(user: Viewer, comparison: Comparison) -> str:
    """Equal only where an archive would be: for this reader, until anything is recorded. It is
    empty for all who get the report alone."""
    if not access.sees_all_results(user, comparison):
        return ""
    records = Chain.objects.filter(name__in=[Chain.SITE, str(comparison.pk)]).order_by("name")
    return digest([user.pk, list(records.values_list("head", flat=True))])


def pack(user: Viewer, version: Version) -> bytes:
    pack_into(file := BytesIO(), user, version)
    return file.getvalue()


def pack_into(
    file: IO[bytes],
    user: Viewer,
    version: Version,
    progress: Callable[[float], object] = lambda _: None,
) -> None:
    """Those who cannot see the results behind a report get only the report and its inputs."""
    comparison = version.comparison
    inside = access.sees_all_results(user, comparison)

    def read(field: str) -> Any:
        progress({"facts": 0, "written": 0.3, "stored_document": 0.35}[field])
        return version.read(field)

    def submissions() -> list[dict[str, Any]]:
        progress(0.8)
        return list(_submissions(user, comparison)) if inside else []

    report = {name: partial(read, field) for name, field in Version.CONTENT.items()}
    seals = _write(
        file,
        {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "packed_with": dict(_software()),
            "report_digest": version.digest,
            "report": {"label": version.label, **report},
            "submissions": submissions,
            "record": lambda: _record(user, comparison) if inside else None,
        },
    )
    file.seek(-1, SEEK_END)  # over the closing brace
    file.write(b',"seals":%b}' % _as_json(seals))


def _write(file: IO[bytes], part: Any) -> Any:
    """Returns its seals. A large part comes as a function, so that one is in memory at a time."""
    if not (part and isinstance(part, dict)):
        part = part() if callable(part) else part
        file.write(_as_json(part))
        return seal(part)
    seals: dict[str, Any] = {}
    for name, inner in part.items():
        file.write(b"%b%b:" % (b"," if seals else b"{", _as_json(name)))
        seals[name] = _write(file, inner)
    file.write(b"}")
    return seals


def _as_json(part: Any) -> bytes:
    return json.dumps(part, ensure_ascii=False, separators=(",", ":")).encode()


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
