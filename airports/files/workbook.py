"""Excel workbooks, measured before they are opened."""

import io
import re
import zipfile
import zlib
from datetime import date, datetime, time, timedelta

from django.utils.translation import gettext as _
from openpyxl.utils import column_index_from_string
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from airports.files import limits
from airports.files.cells import Sheet, SheetLine, sheet_of
from airports.files.problems import FileRefused

ZIP_START = b"PK\x03\x04"
XLS_START = b"\xd0\xcf\x11\xe0"
FILLED_CELL = re.compile(
    rb"""<(?:\w{1,20}:)?c\s[^<>]{0,200}?\br\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]{0,200}(?<!/)>"""
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_START, XLS_START))


def read_workbook(content: bytes) -> list[Sheet]:
    """Return the visible sheets, with dates and times spelled as in ISO 8601."""
    try:
        if content.startswith(ZIP_START):
            _check_size(content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            return [
                _sheet(book, about.name)
                for about in book.sheets_metadata
                if about.visible == SheetVisibleEnum.Visible
                and about.typ == SheetTypeEnum.WorkSheet
            ]
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OverflowError,
        RuntimeError,
        ValueError,
    ) as error:
        cause = _("The workbook is damaged or has a password. Save it again as xlsx or CSV.")
        raise FileRefused(cause) from error


def _check_size(content: bytes) -> None:
    """Refuse a workbook that is too large once unzipped, or has too many cells."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        # zipfile never yields more than a part declares, and fails its checksum if there is more.
        limits.check_unzipped_bytes(sum(part.file_size for part in parts))
        if "xl/workbook.xml" not in archive.namelist():
            raise FileRefused(_("This is not an xlsx workbook. Save the table as xlsx or CSV."))
        area = 0
        for part in parts:
            with archive.open(part) as stream:
                area += _area(stream.read(part.file_size + 1))
            limits.check_cells(area)


def _area(xml: bytes) -> int:
    """Return the cells up to the furthest filled one, all of which the reader allocates."""
    height = width = 0
    seen = set()
    for cell in FILLED_CELL.finditer(xml):
        letters, row = cell.groups()
        if letters not in seen:
            seen.add(letters)
            width = max(width, column_index_from_string(letters.decode()))
        height = max(height, int(row))
        if height > limits.MAX_ROWS:
            break
    limits.check_shape(height, width)
    return height * width


def _sheet(book: CalamineWorkbook, name: str) -> Sheet:
    sheet = book.get_sheet_by_name(name)
    limits.check_shape(sheet.total_height, sheet.total_width)
    rows = sheet.to_python(skip_empty_area=False)
    return sheet_of(name, (SheetLine(n, [_text(v) for v in row]) for n, row in enumerate(rows, 1)))


def _text(value: object) -> str:
    # Excel keeps times as fractions of a day, so 08:00 can come back as 07:59:59.999.
    half_second = timedelta(milliseconds=500)
    match value:
        case float() if value.is_integer():
            return str(int(value))
        case datetime():
            return (value + half_second).isoformat(" ", "seconds")
        case time():
            return (datetime.combine(date.min, value) + half_second).time().isoformat("seconds")
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
