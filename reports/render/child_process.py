"""Printing in a process of its own.

A very large report takes minutes and gigabytes. Apart, it cannot stall or bring down the site, its
memory is given back, and its job can go on reporting that it is alive.
"""

import json
import os
import sys
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from signal import SIGINT, SIGTERM
from subprocess import PIPE, Popen
from tempfile import TemporaryFile
from threading import Thread
from typing import IO, NamedTuple

from comparisons.common.garbage import collect_garbage_rarely
from reports.document import Figure, stored

COMMAND = [sys.executable, "-P", "-m", __name__]
_PACKAGES = str(Path(__file__).parents[2])  # a checkout need not be installed


class NotPrinted(Exception):
    pass


class Printed(NamedTuple):
    content: bytes
    undrawn: str  # the characters that came out as boxes, for want of a font


def print_apart(file_format: str, source: bytes, progress: Callable[[float], object]) -> Printed:
    """A "pdf", "docx", "pptx" or "xlsx".

    `source` is JSON: a stored document, and changes to its fields.
    """
    path = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), _PACKAGES]))
    environment, command = os.environ | {"PYTHONPATH": path}, [*COMMAND, file_format]
    with TemporaryFile() as made:
        with Popen(command, stdin=PIPE, stdout=made, stderr=PIPE, env=environment) as child:
            try:
                last_words = _follow(child, source, progress)
            except BaseException:
                child.kill()
                raise
        if -child.returncode in (SIGINT, SIGTERM):  # as when the whole service is stopped
            raise InterruptedError
        if child.returncode < 0:
            raise NotPrinted("Printing was stopped. The server may have run out of memory.")
        if child.returncode:
            raise NotPrinted(last_words)
        made.seek(0)
        undrawn = made.readline().decode().strip()
        return Printed(made.read(), undrawn)


def _follow(child: "Popen[bytes]", sent: bytes, progress: Callable[[float], object]) -> str:
    """Returns the last line of its standard error. Lines that are numbers are its progress."""
    assert child.stdin is not None
    assert child.stderr is not None
    said = deque([b""], maxlen=1)
    listener = Thread(target=said.extend, args=(child.stderr,), daemon=True)
    listener.start()
    with suppress(BrokenPipeError), child.stdin:
        child.stdin.write(sent)
    done = 0.0
    while listener.is_alive():
        with suppress(ValueError):
            done = float(said[0])
        progress(done)
        listener.join(0.25)
    return said[0].decode(errors="replace").strip()


def print_here(file_format: str, source: IO[bytes], progress: Callable[[float], None]) -> Printed:
    """What the child does with the `source` of `print_apart`."""
    # Imported here, so that the site never loads Typst, Matplotlib, python-docx or python-pptx.
    from reports.exhibits.figures.fonts import fallback_for

    issued, changes = json.load(source)
    document = stored.load(issued | changes)
    # Office sets the text in the reader's own fonts. Only the figures are drawn here.
    if file_format == "pdf":
        from reports.render.pdf import render_pdf as render

        drawn = [value for name, value in issued.items() if name not in ("set_aside", "spare")]
    elif file_format == "docx":
        from reports.render.word import render_word as render

        drawn = [figure.description for figure in document.figures()]
    elif file_format == "xlsx":
        from reports.render.workbook import render_workbook as render

        drawn = []
    else:
        from reports.render.slides import contents_of
        from reports.render.slides import render_slides as render

        drawn = [each.description for each in contents_of(document) if isinstance(each, Figure)]
    undrawn = fallback_for(json.dumps(drawn, ensure_ascii=False)).undrawn
    return Printed(render(document, progress), undrawn)


if __name__ == "__main__":
    collect_garbage_rarely()
    printed = print_here(sys.argv[1], sys.stdin.buffer, lambda done: print(done, file=sys.stderr))
    sys.stdout.buffer.writelines([f"{printed.undrawn}\n".encode(), printed.content])
