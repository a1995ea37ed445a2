"""How fast tables are read, and how cheaply input past a limit is refused.

Run with `python -m benchmarks.intake`. Each case runs in a fresh process, whose peak memory
includes the interpreter and the file itself. The exit status is 1 if a target is missed.
"""

import io
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

from comparisons.intake import InputError, read_results

ROWS = 10_000
READ_SECONDS, REFUSE_SECONDS, MEGABYTES = 2, 2, 300
HEADER = "laboratory,value,standard_uncertainty,expanded_uncertainty,coverage_factor,dof,include"


def table(count: int) -> list[list]:
    rows = [[f"Lab {n}", 3.39 + n / 2**20, 0.000147, 0.000307, 2.1, 5, "yes"] for n in range(count)]
    return [HEADER.split(","), *rows]


def text(count: int, separator: str = ",", sign: str = ".") -> bytes:
    lines = (separator.join(str(cell).replace(".", sign) for cell in row) for row in table(count))
    return "\n".join(lines).encode()


def xlsx(count: int) -> bytes:
    import openpyxl

    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in table(count):
        sheet.append(row)
    book.save(file)
    return file.getvalue()


def saved_as(kind: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "table.xlsx").write_bytes(xlsx(ROWS))
        profile = f"-env:UserInstallation={Path(folder).as_uri()}/profile"
        command = ["soffice", profile, "--headless", "--convert-to", kind, "table.xlsx"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return Path(folder, f"table.{kind}").read_bytes()


def with_part(name: str, pieces: Iterable[bytes], *, inside_xlsx: bool = True) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        source = zipfile.ZipFile(io.BytesIO(xlsx(1)))
        for other in set(source.namelist()) - {name} if inside_xlsx else ():
            archive.writestr(other, source.read(other))
        with archive.open(name, "w") as part:
            for piece in pieces:
                part.write(piece)
    return file.getvalue()


def sheet_of(rows: bytes, times: int = 1) -> bytes:
    pieces = [b"<worksheet><sheetData>", *[rows] * times, b"</sheetData></worksheet>"]
    return with_part("xl/worksheets/sheet1.xml", pieces)


def repeated_ods() -> bytes:
    content = (
        b'<d><table:table><table:table-row table:number-rows-repeated="99999">'
        b'<table:table-cell table:number-columns-repeated="250"><text:p>1</text:p>'
        b"</table:table-cell></table:table-row></table:table></d>"
    )
    return with_part("content.xml", [content], inside_xlsx=False)


CELL = b"<c><v>1</v></c>"
READ: dict[str, Callable[[], bytes]] = {
    "CSV": lambda: text(ROWS),
    "CSV with decimal commas": lambda: text(ROWS, ";", ","),
    "text parted by spaces": lambda: text(ROWS, " "),
    "xlsx": lambda: xlsx(ROWS),
    "xls": lambda: saved_as("xls"),
    "ods": lambda: saved_as("ods"),
}
REFUSE: dict[str, Callable[[], bytes]] = {
    "26 MB of text": lambda: b"1,2\n" * 6_500_000,
    "100 001 rows of CSV": lambda: text(100_001),
    "24 MB of commas": lambda: b"," * 24_000_000,
    "zip bomb of 1 GB": lambda: sheet_of(b" " * 10**6, 1000),
    "100 200 rows of xlsx": lambda: sheet_of(b"<row>%s</row>" % (CELL * 7), 100_200),
    "2.5 million cells of xlsx": lambda: sheet_of(b"<row>%s</row>" % (CELL * 250), 10_000),
    "90 MB of empty tags": lambda: sheet_of(b"<a/>" * 250_000, 90),
    "one cell at XFD1048576": lambda: sheet_of(b'<row><c r="XFD1048576"><v>1</v></c></row>'),
    "25 million repeated cells of ods": repeated_ods,
}


def measure(path: str) -> None:
    data = Path(path).read_bytes()
    start, cpu_before = time.perf_counter(), sum(os.times()[:4])
    try:
        outcome = f"{len(read_results(data).rows)} rows"
    except InputError as error:
        outcome = str(error)
    seconds = time.perf_counter() - start
    cpu = sum(os.times()[:4]) - cpu_before
    # ru_maxrss would count the memory of the process that started this one.
    status = Path("/proc/self/status").read_text()
    own = int(status.partition("VmHWM:")[2].split()[0])
    peak = own + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(json.dumps([seconds, cpu, peak / 1000, outcome]))


def main() -> int:
    missed = 0
    groups = ((READ, READ_SECONDS, f"{ROWS} rows"), (REFUSE, REFUSE_SECONDS, "limit"))
    for cases, allowed, expected in groups:
        for name, make in cases.items():
            with tempfile.NamedTemporaryFile() as file:
                Path(file.name).write_bytes(make())
                command = [sys.executable, "-m", "benchmarks.intake", file.name]
                runs = [json.loads(subprocess.check_output(command)) for _ in range(3)]
            seconds, cpu, megabytes, outcome = sorted(runs)[1]
            met = seconds <= allowed and megabytes <= MEGABYTES and expected in outcome
            missed += not met
            verdict = "ok" if met else "MISSED"
            figures = f"{seconds:6.2f} s{cpu:6.2f} s of CPU{megabytes:5.0f} MB"
            print(f"{name:<34}{figures}  {verdict:<7}{outcome[:50]}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(measure(sys.argv[1]) if sys.argv[1:] else main())
