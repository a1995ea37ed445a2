"""Invented data, and ways to write it as each kind of file."""

import io
import shutil
import subprocess
import zipfile

import openpyxl
import pytest

from comparisons.intake import InputError, read_results, standard_uncertainty
from comparisons.intake.content import Asked, AskedMeasurand, Question

CLEAN = "laboratory,value,standard_uncertainty\nLab A,0.513910,0.000098\nLab B,0.51426,0.00015\n"
FIGURES = [("Lab A", "0.513910", "0.000098"), ("Lab B", "0.51426", "0.00015")]

ASKED = Asked(
    comparison="EX-K1",
    title="Metals in a catalyst",
    institute="Lab A",
    measurands=(
        AskedMeasurand("Pt", "mg/kg", "1000", "4000", ("key", "pilot")),
        AskedMeasurand("Rh", "mg/kg", "100", "500"),
    ),
    pilot_code="EX-P1",
    instructions="Shake the bottle before use.",
    minimum_replicates=3,
    minimum_sample_mass="0.2",
    dry_mass_procedure="Dry 1 g at 105 °C for 8 h.",
    questions=(
        Question("Cell type", "choice", ("vertical", "horizontal")),
        Question("Main current", "number", unit="mA"),
        Question("Largest source of uncertainty"),
    ),
    bottles=("007", "12"),
)


def figures(source, **options):
    rows = read_results(source, **options).rows
    return [(row.laboratory, row.result.value, row.result.standard_uncertainty) for row in rows]


def first(source, **options):
    return read_results(source, **options).rows[0].result


def notes(source, **options):
    return "\n".join(read_results(source, **options).notes)


def refusal(read, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return caught.value


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(rows, formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, code in (formats or {}).items():
        book.active[cell].number_format = code
    return saved(book)


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_sheet(xml):
    """An .xlsx file whose only sheet is the given XML."""
    with zipfile.ZipFile(io.BytesIO(xlsx([["x"]]))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(parts | {"xl/worksheets/sheet1.xml": xml})


def ods(rows_xml):
    return zipped({"content.xml": f"<d><table:table>{rows_xml}</table:table></d>"})


def through_libreoffice(files, kind, folder):
    """Open each .xlsx file in LibreOffice and save it as `kind`."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    for name, content in files.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", "saved"]
    sources = [f"{name}.xlsx" for name in files]
    subprocess.run([*command, *sources], cwd=folder, check=True, capture_output=True, timeout=180)
    return {name: (folder / "saved" / f"{name}.{kind}").read_bytes() for name in files}


def read(source, **options):
    """Each laboratory with its value and u, after a minus if it is excluded."""
    return {
        ("" if row.included else "-") + row.laboratory: (
            float(row.result.value),
            float(f"{standard_uncertainty(row.result):.9g}"),
        )
        for row in read_results(source, **options).rows
    }


def answered(source, key, answer, naming="", **options):
    """The reading once its only question, which must offer this answer, has been settled."""
    (question,) = refusal(read_results, source, **options).faults
    assert question.key == key
    assert answer in dict(question.choices)
    assert naming in str(question)
    return read(source, **options | {"answers": options.get("answers", {}) | {key: answer}})
