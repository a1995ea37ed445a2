"""Running Typst, here or in a process of its own. Only a process that ends frees Typst's memory."""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import Any

import typst

_TEMPLATES = ("formula.typ", "report.typ")
# By its path, so that the process loads nothing else of ours.
_COMMAND = [sys.executable, "-P", __file__]


def typeset(report: dict[str, Any]) -> bytes:
    """The PDF. `report` is what `report.typ` reads, with the `fonts` and whether it is `tagged`."""
    pdf = _compiler(report).compile(format="pdf", pdf_tags=report["tagged"])
    assert isinstance(pdf, bytes)
    return pdf


def typeset_apart(report: dict[str, Any]) -> bytes:
    return _apart("typeset", report)


def measure_apart(report: dict[str, Any]) -> Any:
    """The `<layout>` that `report.typ` gives of a part."""
    return json.loads(_apart("measure", report))


def _measure(report: dict[str, Any]) -> bytes:
    return _compiler(report).query("<layout>", field="value", one=True).encode()


def _compiler(report: dict[str, Any]) -> typst.Compiler:
    return typst.Compiler(
        b"".join(Path(__file__).with_name(name).read_bytes() for name in _TEMPLATES),
        font_paths=_fonts(**report["fonts"]),
        sys_inputs={"report": json.dumps(report, ensure_ascii=False)},
    )


@cache
def _fonts(folder: str, system: bool) -> typst.Fonts:
    return typst.Fonts(include_system_fonts=system, font_paths=[folder])


def _apart(task: str, report: dict[str, Any]) -> bytes:
    ended = subprocess.run(
        [*_COMMAND, task], input=json.dumps(report).encode(), capture_output=True
    )
    if ended.returncode < 0:
        raise RuntimeError("Typst was stopped. The server may have run out of memory.")
    if ended.returncode:
        raise RuntimeError(ended.stderr.decode(errors="replace").strip())
    return ended.stdout


if __name__ == "__main__":
    chosen = {"typeset": typeset, "measure": _measure}[sys.argv[1]]
    sys.stdout.buffer.write(chosen(json.load(sys.stdin.buffer)))
