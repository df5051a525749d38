import io
from datetime import date, timedelta

import pytest
from openpyxl import Workbook

from dispatch.roster.services import roster
from tests import factories
from tests.dispatch.roster.importers.rosters import bring, rostered

WEEK = [
    "Ada Example 06-15 06:00 to 06-15 14:00",
    "Ada Example 06-17 22:00 to 06-18 06:00",
    "Bo Example 06-16 14:00 to 06-16 22:00",
]
CODES = {"E": "06:00-14:00", "L": "2pm to 10pm", "N": "22-6", "X": "off"}
ADA, BO = "Ada Example,E,X,N,,", "Bo Example,,l,OFF,-,"
LIST = (
    "Name,Date,Start,End\n"
    "Ada Example,2026-06-15,06:00,14:00\n"
    "Bo Example,2026-06-16,14:00,22:00\n"
    "Ada Example,2026-06-17,22:00,06:00\n"
)
WRITTEN_AS = {
    "a list": LIST,
    "a list with whole moments": "Employee,Shift start,Shift end\n"
    "Ada Example,6/15/2026 6:00 AM,6/15/2026 2:00 PM\n"
    "Bo Example,2026-06-16T12:00Z,2026-06-16T22:00+02:00\n"
    "Ada Example,17 Jun 2026 22:00,06:00\n",
    "a list with lengths": "Name,Day,From,Hours\nAda Example,15.6.26,6,8\n"
    "Bo Example,16.6.26,1400,8:00\nAda Example,17.6.26,10pm,8.0\n",
    "a list with a weekday column": "Day,Date,Name,Shift\nMon,2026-06-15,Ada Example,E\n"
    "Tue,2026-06-16,Bo Example,14:00 – 22:00\nWed,2026-06-17,Ada Example,N\n"
    "Wed,2026-06-17,Bo Example,X\n",
    "a list with end dates": "Name,Start date,End date,Start time,End time,Status\n"
    "Ada Example,2026-06-15,2026-06-15,06:00,14:00,\nBo Example,2026-06-16,,14:00,22:00,\n"
    "Ada Example,2026-06-17,2026-06-18,22:00,06:00,\nBo Example,2026-06-18,,6,14,Cancelled\n",
    "a grid of dates": f"Name,2026-06-15,2026-06-16,2026-06-17\n{ADA}\n{BO}\n",
    "a grid of hours": "Staff,Mon 15 Jun,Tue 16 Jun,Wed 17 Jun,Total\n"
    "Ada Example,6am-2pm,,2200-0600,16\nBo Example,off,2-10pm,,8\nTotal,8,8,8,24\n",
    "a grid of days and months": f",15/6/26,16/6/26,17/6/26\n{ADA}\n{BO}\n",
    "a grid of weekdays": f"Week of 15 June 2026\nName,Monday,Tuesday,Wednesday\n{ADA}\n{BO}\n",
    "a grid of numbers": f"Printed 3 May 2026\nJune 2026\nName,15,16,17,18,19\n{ADA}\n{BO}\n",
    "a grid with two headers": f"Juni 2026\n,Mo,Di,Mi,Do,Fr\nName,15,16,17,18,19\n{ADA}\n{BO}\n",
    "a grid with a start and an end column": "Name,Mon 15 Jun,,Tue 16 Jun,,Wed 17 Jun,\n"
    ",Start,End,Start,End,Start,End\nAda Example,06:00,14:00,,,22:00,06:00\n"
    "Bo Example,,,14:00,22:00,off,\n",
    "a grid in blocks": "Name,Sun 14 Jun,Mon 15 Jun\nAda Example,X,E\n\n"
    "Name,Tue 16 Jun,Wed 17 Jun\nAda Example,,N\nBo Example,L\n",
    "a grid with split names": "ID,Surname,First name,Team,15 Jun 2026,16 Jun 2026,17 Jun 2026\n"
    "1,Example,Ada,Red,E,X,N\n2,Example,Bo,Blue,,L\n,Total,,,1,1,1\n",
}


@pytest.fixture
def airport(db, advance):
    return factories.make_airport(timezone="Europe/Berlin")


@pytest.mark.parametrize("form", WRITTEN_AS)
def test_a_roster_is_the_same_however_it_was_written_and_however_often(airport, form):
    reading, _ = bring(airport, "shifts", WRITTEN_AS[form], codes=CODES)
    assert (reading.errors, reading.open_questions, rostered(airport)) == ([], [], WEEK)
    _, again = bring(airport, "shifts", WRITTEN_AS[form])
    assert (str(again), airport.escorts.count()) == ("3 unchanged.", 2)


@pytest.mark.parametrize(
    ("last", "period"), [("15", "on 15 Jun 2026"), ("17", "from 15 Jun 2026 to 17 Jun 2026")]
)
def test_the_outcome_says_which_local_days_the_new_shifts_start_on(airport, last, period):
    rows = f"Ada Example,2026-06-15,00:30,08:00\nBo Example,2026-06-{last},22:00,06:00\n"
    _, outcome = bring(airport, "shifts", "Name,Date,Start,End\n" + rows)
    assert f"The new shifts start {period}." in outcome.notes


def test_each_unknown_code_is_asked_about_once(airport):
    reading, outcome = bring(airport, "shifts", WRITTEN_AS["a grid of dates"] + "Cy Example,e,E\n")
    assert [q.key for q in reading.open_questions] == ["code:E", "code:X", "code:N", "code:l"]
    assert (outcome, airport.escorts.count()) == (None, 0)


@pytest.mark.parametrize("headings", ["Mon,Tue,Wed", "MO 15,DI 16,MI 17", "15,16,17,18,19"])
def test_a_grid_that_does_not_say_when_it_starts_is_asked_about(airport, headings):
    content = f"Name,{headings}\n{ADA}\n{BO}\n"
    reading, _ = bring(airport, "shifts", content, codes=CODES)
    assert [q.key for q in reading.open_questions] == ["first_day"]
    reading, _ = bring(airport, "shifts", content, codes=CODES, first_day="2026-06-16")
    assert "fits the headings" in reading.errors[0].cause
    bring(airport, "shifts", content, codes=CODES, first_day="2026-06-15")
    assert rostered(airport) == WEEK


def test_a_grids_own_legend_answers_for_its_codes(airport):
    legend = "Headcount,1,1,1\n\nKey\nE,Early,06:00-14:00\nL = 2pm to 10pm; N = 22-6\nX: day off\n"
    bring(airport, "shifts", WRITTEN_AS["a grid of dates"] + legend)
    assert (rostered(airport), airport.escorts.count()) == (WEEK, 2)


def test_a_monthly_form_may_have_more_columns_than_the_month_has_days(airport):
    days = ",".join(map(str, range(1, 32)))
    bring(airport, "shifts", f"February 2027\nName,{days}\nAda Example{',' * 28}6-14\n")
    assert rostered(airport) == ["Ada Example 02-28 06:00 to 02-28 14:00"]


def test_every_bad_row_is_listed_and_nothing_is_saved(airport):
    content = LIST + (
        ",2026-06-18,06:00,14:00\n"
        "Bo Example,31/06/2026,06:00,14:00\n"
        "Bo Example,2026-06-19,25:00,14:00\n"
        "Bo Example,2026-06-20,9:00,5:00\n"
        "Bo Example,2026-06-21,06:00,\n"
        "Bo Example,2026-03-29,02:30,10:00\n"
        "Bo Example,,06:00,14:00\n"
    )
    reading, _ = bring(airport, "shifts", content)
    assert [(e.line, e.column) for e in reading.errors] == [
        (5, "Name"),
        (6, "Date"),
        (7, "Start"),
        (8, "End"),
        (9, "End"),
        (10, "Start"),
        (11, "Start"),
    ]
    assert (rostered(airport), airport.escorts.count()) == ([], 0)


@pytest.mark.parametrize(("night", "hours"), [("2026-03-28", 7), ("2026-10-24", 9)])
def test_a_night_shift_follows_the_clocks_when_they_change(airport, night, hours):
    bring(airport, "shifts", f"Name,Date,Start,End\nAda Example,{night},22:00,06:00\n")
    shift = airport.shifts.get()
    assert shift.ends_at - shift.starts_at == timedelta(hours=hours)


@pytest.mark.parametrize("written", ["30", "0.5", "0:30", "30 min"])
def test_a_break_is_planned_around_the_middle_of_its_shift(airport, written):
    content = f"Name,Date,Start,End,Break,Start place\nAda,2026-06-15,6,14,{written},gate g 2\n"
    bring(airport, "shifts", content)
    shift = airport.shifts.get()
    pause = shift.breaks.get()
    assert (pause.seconds, shift.place.code) == (1800, "G2")
    assert [f"{at.astimezone(airport.zone):%H:%M}" for at in (pause.earliest, pause.latest)] == [
        "08:45",
        "10:45",
    ]


def test_open_shifts_are_counted_and_not_doubled(airport):
    content = "Name,OpenShift Count,Date,Start,End\n,2,2026-06-15,6,14\nOpen,,2026-06-15,6,14\n"
    for _ in range(2):
        bring(airport, "shifts", content)
    assert rostered(airport) == ["open 06-15 06:00 to 06-15 14:00"] * 3


def test_a_revised_list_moves_the_shift_that_it_overlaps(airport):
    bring(airport, "shifts", LIST)
    reading, outcome = bring(airport, "shifts", LIST.replace("06:00,14:00", "07:00,15:00"))
    assert str(outcome) == "1 updated, 2 unchanged."
    assert "changes a rostered shift" in reading.warnings[0].cause
    assert rostered(airport)[0] == "Ada Example 06-15 07:00 to 06-15 15:00"


def test_a_revised_grid_replaces_the_days_that_it_fills_and_leaves_blank_ones(airport):
    bring(airport, "shifts", LIST)
    content = "Name,2026-06-15,2026-06-16,2026-06-17\nAda Example,14-22,,off\nBo Example,off\n"
    bring(airport, "shifts", content)
    assert rostered(airport) == ["Ada Example 06-15 14:00 to 06-15 22:00", WEEK[2]]


def test_importing_again_does_not_undo_a_sick_call(airport):
    bring(airport, "shifts", LIST)
    roster.report_absent(airport.shifts.first(), cover=False)
    bring(airport, "shifts", LIST)
    assert list(airport.shifts.values_list("absent", flat=True)) == [True, False, False]


def test_a_shift_that_has_been_started_is_left_alone(airport):
    factories.on_duty(airport, name="Ada Example")
    before = rostered(airport)
    reading, _ = bring(airport, "shifts", "Name,2026-06-01,2026-06-02\nAda Example,10-18,off\n")
    assert rostered(airport) == before
    assert "has been started" in reading.warnings[0].cause


def test_a_staff_number_under_another_name_is_a_fault(airport):
    content = "Name,ID,Date,Start,End\nAda,1,2026-06-15,6,14\nBo,1,2026-06-16,6,14\n"
    assert "belongs to “Ada”" in bring(airport, "shifts", content)[0].errors[0].cause


def test_a_rostering_tools_export_imports(airport):
    content = (
        "Schedule,Position,First Name,Last Name,Employee ID,Email,Shift Start Date,"
        "Shift Start Time,Shift End Time,Unpaid Break,Scheduled Hours,Hourly Rate,Status\n"
        "T1,Gates,Ada,Example,007,ada@example.com,2026-06-15,6:00 am,11:00 am,0,5,0,Published\n"
        "T1,Desk,Ada,Example,007,ada@example.com,2026-06-15,11:00 am,2:00 pm,0,3,0,Published\n"
        "T1,Gates,Bo,Example,012,bo@example.com,2026-06-15,10:00 pm,6:00 am,0,8,0,Published\n"
    )
    bring(airport, "shifts", content)
    assert rostered(airport) == [
        "Ada Example 06-15 06:00 to 06-15 11:00",
        "Ada Example 06-15 11:00 to 06-15 14:00",
        "Bo Example 06-15 22:00 to 06-16 06:00",
    ]
    assert airport.escorts.get(staff_number="007").name == "Ada Example"


def test_a_month_kept_by_hand_in_a_workbook_imports(airport):
    workbook, content = Workbook(), io.BytesIO()
    days = [date(2026, 6, day) for day in range(1, 31)]
    for row in [
        ["Dienstplan Terminal 1"],
        [],
        [None, *(f"{day:%a}" for day in days)],
        ["Name", *days],
        ["Beispiel, Jörg", "F1", "U?", *[None] * 27, "N"],
        [],
        ["Muster, Eva", "(-)", "2S"],
    ]:
        workbook.active.append(row)
    workbook.save(content)
    codes = {"F1": "6-14", "2S": "14-22", "N": "22-6", "U?": "off", "(-)": "off"}
    reading, _ = bring(airport, "shifts", content.getvalue(), codes=codes)
    assert (reading.errors, reading.warnings) == ([], [])
    assert rostered(airport) == [
        "Beispiel, Jörg 06-01 06:00 to 06-01 14:00",
        "Beispiel, Jörg 06-30 22:00 to 07-01 06:00",
        "Muster, Eva 06-02 14:00 to 06-02 22:00",
    ]
