"""Any accepted file as sheets of text. The content tells the kind of file, not its name."""

import zipfile
import zlib
from xml.parsers.expat import ExpatError

from comparisons.intake import limits
from comparisons.intake.faults import Answers, InputError
from comparisons.intake.files.archive import Archive
from comparisons.intake.files.delimited import Recogniser, read_delimited
from comparisons.intake.files.encodings import CODE_PAGES, decode
from comparisons.intake.files.ncb import is_ncb, read_ncb
from comparisons.intake.files.ods import read_ods
from comparisons.intake.files.sheet import Sheet
from comparisons.intake.files.xls import read_xls
from comparisons.intake.files.xlsx import read_xlsx

Source = bytes | str
"""A file's content, or pasted text."""

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ExpatError),
    *(LookupError, ValueError, ArithmeticError),
)


def read_sheets(source: Source, recognise: Recogniser, answers: Answers) -> list[Sheet]:
    limits.check_size(len(source))
    page = ""
    if isinstance(source, bytes):
        if source.startswith((_ZIP, _COMPOUND)):
            return _read_workbook(source)
        source, page = decode(source, answers.get("encoding", ""))
    if source.lstrip()[:9].lower().startswith(("<?xml", "<html", "<!doctype", "{\\rtf")):
        raise InputError("This is a web page or document, not a table. Save it as .xlsx or CSV.")
    sheet = read_ncb(source) if is_ncb(source) else read_delimited(source, recognise)
    if page:
        sheet.code_page = page
        sheet.notes.append(f"The letters were read as {CODE_PAGES[page]}. Check the names.")
    return [sheet]


def _read_workbook(data: bytes) -> list[Sheet]:
    try:
        if data.startswith(_COMPOUND):
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise InputError("The workbook has a password. Save it without one.")
            return read_xls(data)
        archive = Archive(data)
        if "xl/workbook.xml" in archive.names:
            return read_xlsx(archive)
        if "content.xml" in archive.names:
            return read_ods(archive)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            "The file is damaged, locked or not a workbook. Open it, and save it again as .xlsx."
        ) from error
    raise InputError("This is not a table. Use CSV, TSV, .xlsx, .xls or .ods.")
