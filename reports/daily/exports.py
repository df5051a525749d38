"""Reports as CSV, xlsx and plain text. No cell can become a formula."""

import io
from collections.abc import Iterable, Iterator
from datetime import date, datetime, tzinfo
from itertools import chain
from math import floor
from typing import Any

from django.utils.functional import Promise
from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from airports.files.writing import csv_bytes
from reports.daily.figures import DailyReport
from reports.daily.tables import ReportTable, Share

WIDEST_COLUMN = 48
_NUMBER_FORMATS = {Share: "0.0%", datetime: "yyyy-mm-dd hh:mm:ss", date: "yyyy-mm-dd"}


def rounded_down(share: float) -> float:
    """To a tenth of a percent, so that a target that was only just missed never looks reached."""
    return floor(round(1000 * share, 6)) / 1000


def percent(share: float) -> str:
    return f"{100 * rounded_down(share):g}%"


def report_csv(report: DailyReport, zone: tzinfo) -> bytes:
    """Return one figure a row, named as in the JSON, for pivot tables and other programs."""
    return csv_bytes(chain([("section", "row", "figure", "value")], _figures(report, zone)))


def table_csv(table: ReportTable, zone: tzinfo) -> bytes:
    rows = ([_plain(value, zone) for value in row] for row in table.rows)
    return csv_bytes([table.headings, *rows])


def workbook(tables: Iterable[ReportTable], zone: tzinfo) -> bytes:
    book = Workbook(write_only=True)
    for table in tables:
        sheet = book.create_sheet(table.title[:31])
        sheet.freeze_panes = "A2"
        sample = [table.headings, *([_text(v, zone) for v in row] for row in table.rows[:100])]
        for number, column in enumerate(zip(*sample, strict=True), 1):
            width = min(max(map(len, column)) + 5, WIDEST_COLUMN)
            sheet.column_dimensions[get_column_letter(number)].width = width
        headings = [_cell(sheet, heading) for heading in table.headings]
        for cell in headings:
            cell.font, cell.alignment = Font(bold=True), Alignment(horizontal="center")
        sheet.append(headings)
        for row in table.rows:
            sheet.append([_cell(sheet, _plain(value, zone)) for value in row])
    book.save(file := io.BytesIO())
    return file.getvalue()


def plain_text(tables: Iterable[ReportTable], zone: tzinfo) -> str:
    blocks = []
    for table in tables:
        if not table.rows:
            continue
        widths = [len(heading) for heading in table.headings]
        for row in table.rows:
            widths = [max(w, len(_text(v, zone))) for w, v in zip(widths, row, strict=True)]
        aligns = ["<" if isinstance(value, str | Promise) else ">" for value in table.rows[-1]]
        lines = (
            "  ".join(
                f"{_text(v, zone):{a}{w}}" for v, a, w in zip(row, aligns, widths, strict=True)
            ).rstrip()
            for row in (table.headings, *table.rows)
        )
        blocks.append("\n".join([table.title.upper(), *lines]))
    return "\n\n".join(blocks)


def _figures(report: DailyReport, zone: tzinfo) -> Iterator[tuple[str, Any, str, Any]]:
    def rows(section: str, row: Any, values: dict[str, Any]) -> Iterator[tuple[str, Any, str, Any]]:
        for name, value in values.items():
            inner = name if section == "summary" else f"{section}.{name}"
            if isinstance(value, dict):
                yield from rows(inner, "", value)
            elif not isinstance(value, list):
                yield section, row, name, str(value).lower() if isinstance(value, bool) else value
                if name.endswith("_at") and value:
                    yield section, row, f"{name}_local", _plain(datetime.fromisoformat(value), zone)
            elif all(isinstance(item, dict) for item in value):
                for number, item in enumerate(value, 1):
                    yield from rows(inner, item.pop("key", number), item)
            else:
                yield section, row, name, " ".join(map(str, value))

    figures = report.model_dump(mode="json", exclude=None if report.rides else {"rides"})
    return rows("summary", "", figures | {"timezone": str(zone)})


def _plain(value: Any, zone: tzinfo) -> Any:
    if isinstance(value, datetime):
        return value.astimezone(zone).replace(tzinfo=None)
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return str(value) if isinstance(value, Promise) else value


def _text(value: Any, zone: tzinfo) -> str:
    match _plain(value, zone):
        case None:
            return "-"
        case Share() as share:
            return percent(share)
        case datetime() as time:
            return f"{time:%Y-%m-%d %H:%M}"
        case float() as number:
            return f"{number:,.2f}"
        case other:
            return str(other)


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
        # openpyxl takes text that starts with = for a formula.
        cell.data_type = "s"
        return cell
    if type(value) not in _NUMBER_FORMATS:
        return value
    # Excel itself would round to the nearest.
    cell = WriteOnlyCell(sheet, rounded_down(value) if isinstance(value, Share) else value)
    cell.number_format = _NUMBER_FORMATS[type(value)]
    return cell
