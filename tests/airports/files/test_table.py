import io
import json
import zipfile
from datetime import datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from airports.files import limits
from airports.files.columns import signature
from airports.files.writing import csv_bytes

CLEAN = "Name,Time,Metres\nZoë Müller,2026-07-14 08:30,1.5\nAda Example,2026-07-15 20:00,30\n"
ROWS = [
    {"name": "Zoë Müller", "time": "2026-07-14 12:30", "metres": 1.5},
    {"name": "Ada Example", "time": "2026-07-16 00:00", "metres": 30},
]
RECORDS = [
    {"person": "Zoë Müller", "visit": {"when": "2026-07-14T12:30Z"}, "metres": 1.5},
    {"person": "Ada Example", "visit": {"when": 1784160000}, "metres": 30},
]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


SAVED_AS = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "decomposed accents": CLEAN.replace("ü", "u\u0308"),
    "a stray Western byte": CLEAN.encode().replace("ë".encode(), b"\xeb"),
    "a code fence": f"```csv\n{CLEAN}```\n",
    "padding with NULs": CLEAN.replace("Müller", "Müller\0\0"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "a separator hint": "sep=|\n" + CLEAN.replace(",", "|"),
    "titles": "Visits, July\nName:,North pier\n\n" + CLEAN,
    "blank rows and padding": CLEAN.replace("\n", " \n,,\n").replace(",", " ,\xa0"),
    "other headings": CLEAN.replace("Name,Time,Metres", "PERSON,x:when (local),metres_"),
    "a repeated header": CLEAN.replace("Ada", "Name,Time,Metres\nAda"),
    "a total": CLEAN + "Total: 2\n",
    "day first": CLEAN.replace("2026-07-14", "14/07/2026").replace("2026-07-15", "15.7.26"),
    "json": json.dumps({"data": RECORDS}),
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "xlsx": workbook(
        Notes=[["Read me"], ["first"]],
        Visits=[
            ["July"],
            [],
            [None, "Name", "Time", "Metres"],
            [None, "Zoë Müller", datetime.fromisoformat("2026-07-14 08:30"), 1.5],
            [None, "Ada Example", "15 July 2026 8pm", 30],
        ],
    ),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_reads_the_same_however_it_was_saved(read, form):
    reading = read(SAVED_AS[form])
    assert (reading.errors, reading.open_questions, reading.rows) == ([], [], ROWS)


def test_every_bad_cell_is_listed_with_its_line_and_heading(read):
    reading = read('Title\n\nPerson,When,Metres\n"Ada\nExample",soon,far\n,2026-07-14,1\nB,,1,2\n')
    assert [(e.line, e.column) for e in reading.errors] == [
        (4, "When"),
        (4, "Metres"),
        (6, "Person"),
        (6, "When"),
        (7, None),
    ]
    assert "“soon”" in reading.errors[0].cause


def test_an_ambiguous_day_and_month_is_asked_about(read):
    content = "Name,Time\nAda,01/02/2026 08:00\n"
    reading = read(content)
    assert ([q.key for q in reading.open_questions], reading.rows) == (["date_order"], [])
    assert read(content, answers={"date_order": "dmy"}).rows[0]["time"] == "2026-02-01 13:00"
    assert read(content, answers={"date_order": "mdy"}).rows[0]["time"] == "2026-01-02 13:00"
    assert "dmy, mdy" in read(content, answers={"date_order": "us"}).errors[0].cause


def test_a_later_row_settles_the_order_of_day_and_month(read):
    reading = read("Name,Time\nAda,01/02/2026 08:00\nBo,13/02/2026 08:00\n")
    assert reading.rows[0]["time"] == "2026-02-01 13:00"


def test_the_hour_that_comes_twice_is_asked_about(read):
    content = "Name,Time\nAda,2026-11-01 01:30\n"
    assert [q.key for q in read(content).open_questions] == ["repeated_hour"]
    assert read(content, answers={"repeated_hour": "first"}).rows[0]["time"] == "2026-11-01 05:30"
    assert read(content, answers={"repeated_hour": "second"}).rows[0]["time"] == "2026-11-01 06:30"


def test_a_heading_that_says_utc_is_believed(read):
    assert read("Name,Time (UTC)\nAda,2026-07-14 08:30\n").rows[0]["time"] == "2026-07-14 08:30"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Иван Пример", "cp1251"),
        ("Łukasz", "cp1250"),
        ("김민준 이서연 박지훈 최수아", "cp949"),
        ("Müller", "mac_roman"),
    ],
)
def test_a_code_page_that_is_not_western_is_asked_about(read, name, encoding):
    content = f"Name\n{name}\n".encode(encoding)
    [question] = read(content).open_questions
    [answer] = [value for value, label in question.choices if name in label]
    assert read(content, answers={"encoding": answer}).rows[0]["name"] == name


def test_two_sheets_that_could_be_the_table_are_asked_about(read):
    content = workbook(May=[["Name"], ["Ada"]], June=[["Name"], ["Bo"]])
    assert [q.key for q in read(content).open_questions] == ["sheet"]
    assert read(content, answers={"sheet": "June"}).rows[0]["name"] == "Bo"


def test_a_mapping_chosen_or_remembered_beats_the_synonyms(read, airport):
    content = "Name,Kuka\nPier 1,Ada\n"
    assert read(content, mapping={"name": "kuka"}).rows[0]["name"] == "Ada"
    airport.column_mappings.create(
        kind="visits", signature=signature(["Kuka", "Name"]), mapping={"name": "Kuka"}
    )
    assert read(content).rows[0]["name"] == "Ada"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"Name\0\x05\x10", "not a text file"),
        ("<html><table>", "web page"),
        ('[{"name": "Ada"', "not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ("Name\n", "no rows"),
        ("Kuka,Koska\nAda,1\n", "The headings are: “Kuka”, “Koska”"),
        ("Name,Name\nAda,Bo\n", "Two columns"),
        ('Name,Time\n"Ada,\nBo,\n', "never closes"),
        ("Name\n" + "A\n" * (limits.MAX_ROWS + 1), "more rows"),
        ("Name" + ",x" * limits.MAX_COLUMNS, "more columns"),
        (b"x" * (limits.MAX_BYTES + 1), "20 MB"),
    ],
    ids=lambda value: value[:12],
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(read, content, cause):
    [error] = read(content).errors
    assert cause in error.cause


def test_a_workbook_that_unzips_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNZIPPED_BYTES", limits.MEGABYTE)
    content = io.BytesIO(workbook(Visits=[["Name"], ["Ada"]]))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2 * limits.MEGABYTE))
    assert "unzips" in read(content.getvalue()).errors[0].cause


def test_a_workbook_with_one_far_cell_is_refused_before_it_is_opened(read):
    book, out = Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "Name"
    book.save(out)
    assert "limit" in read(out.getvalue()).errors[0].cause


def test_text_written_for_a_spreadsheet_is_no_formula_and_reads_back(read):
    content = csv_bytes([["Name"], ["=1+1"]])
    assert b"'=1+1" in content
    assert read(content).rows[0]["name"] == "=1+1"


@settings(suppress_health_check=list(HealthCheck))
@given(
    st.binary(max_size=60) | st.text('0123456789-/.: ,;"\napmTZ+²٣', max_size=40).map(str.encode)
)
def test_any_bytes_end_in_rows_errors_or_a_question(read, tail):
    reading = read(b"Name,Time,Metres\nAda," + tail)
    assert reading.rows or not reading.ready
