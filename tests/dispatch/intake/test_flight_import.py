import io
import json

import pytest
from openpyxl import Workbook

from airports.files import importers
from airports.queries.gates import gate_problem
from tests.dispatch.intake.feeding import feed, import_file, utc


def imported(airport, content, **answers):
    reading, outcome = import_file(airport, "flights", content, **answers)
    assert outcome, (reading.errors, reading.open_questions)
    return list(airport.flights.all())


@pytest.mark.parametrize(
    "content",
    [
        "Flight,Direction,Scheduled,Gate,From or to\nXX 0123,arrival,2026-06-01 15:30,G2,LIS",
        "FLT NO;A/D;DATE;STA/STD;STAND;ORIG/DEST\nxx123;A;01JUN26;1530;g 2;LIS",
        "Airline,Flight No.,Type,Date,Time (UTC),Gate,Route\n"
        "XX,123,Inbound,2026-06-01,14:30,G2,LIS-LHR",
        "flight,from,to,sta,std,gate\nXX123,LIS,LHR,1780324200,1780314000,G2",
        "Flight,Origin,Scheduled time,Terminal,Gate\nXX123,LIS,2026-06-01T16:30+02:00,G,2",
        "FL_DATE,OP_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME,GATE,CANCELLED\n"
        "2026-06-01,XX,123,LIS,LHR,1245,1530,G2,0.00",
        "year,month,day,carrier,flight,origin,dest,sched_dep_time,sched_arr_time,gate\n"
        "2026,6,1,XX,123,LIS,LHR,1245,1530,G2",
        json.dumps(
            {
                "data": [
                    {
                        "flight": {"number": "123", "iata": "XX123"},
                        "departure": {"iata": "LIS", "gate": "7", "scheduled": "2026-06-01T11:45Z"},
                        "arrival": {"iata": "LHR", "gate": "G2", "scheduled": "2026-06-01T14:30Z"},
                    }
                ]
            }
        ),
    ],
)
def test_every_shape_of_export_gives_the_same_flight(airport, content):
    (flight,) = imported(airport, content)
    assert (flight.number, flight.direction, flight.other_airport) == ("XX123", "arrival", "LIS")
    assert (flight.scheduled_at, flight.gate.code, flight.operates) == (utc(1, 14, 30), "G2", True)


def test_the_template_imports_and_importing_twice_changes_nothing(airport):
    _name, template = importers()["flights"].template(airport)
    assert imported(airport, template)[0].codeshares == ["YY9123", "ZZ4123"]
    outcome = import_file(airport, "flights", template)[1]
    assert (outcome.created, outcome.updated, outcome.unchanged) == (0, 0, 1)


def test_a_turnaround_row_is_two_flights_also_over_midnight(airport):
    text = (
        "Date,Arr Flight,From,STA,Dep Flight,To,STD,Gate\n2026-06-01,XX1,LIS,23:10,XX2,OPO,00:20,G1"
    )
    assert [
        (f.number, f.direction, f.other_airport, f.scheduled_at) for f in imported(airport, text)
    ] == [
        ("XX1", "arrival", "LIS", utc(1, 22, 10)),
        ("XX2", "departure", "OPO", utc(1, 23, 20)),
    ]


def test_a_workbook_with_arrivals_and_departures_apart_is_read_whole(airport):
    workbook, content = Workbook(), io.BytesIO()
    for title, number in (("Arrivals", "XX1"), ("Departures", "XX2")):
        sheet = workbook.create_sheet(title)
        sheet.append(["Flight", "Time"])
        sheet.append([number, "2026-06-01 15:30"])
    workbook.save(content)
    assert [f.direction for f in imported(airport, content.getvalue())] == ["arrival", "departure"]


@pytest.mark.parametrize(
    ("scheduled", "estimated", "minutes_late"),
    [
        ("2026-06-01 23:50", "00:20", 30),
        ("2026-06-02 00:05", "23:55", -10),
        ("2026-03-29 00:40", "02:10", 30),
        ("2026-10-24 23:50", "02:10", 200),
    ],
)
def test_an_estimate_crosses_midnight_and_clock_changes(
    airport, scheduled, estimated, minutes_late
):
    (flight,) = imported(airport, f"Flight,A/D,Scheduled,ETA\nXX1,A,{scheduled},{estimated}")
    assert (flight.estimated_at - flight.scheduled_at).total_seconds() == 60 * minutes_late


@pytest.mark.parametrize(
    ("content", "answer"),
    [
        ("Flight,Time\nXX1,2026-06-01 15:30", {"direction": "departure"}),
        ("Flight,A/D,Time\nXX1,D,15:30", {"date": "2026-06-01"}),
        ("Flight,A/D,Time\nXX1,D,01/06/2026 15:30", {"date_order": "dmy"}),
    ],
)
def test_what_the_file_leaves_open_is_asked(airport, content, answer):
    reading, outcome = import_file(airport, "flights", content)
    assert (outcome, [question.key for question in reading.open_questions]) == (None, list(answer))
    (flight,) = imported(airport, content, **answer)
    assert (flight.direction, flight.scheduled_at) == ("departure", utc(1, 14, 30))


def test_remarks_give_the_status_and_gateless_flights_are_kept(airport):
    rows = [
        ("XX1", "CNX", "G1"),
        ("XX2", "Diverted to STN", "G1"),
        ("XX3", "On time", "TBA"),
        ("XX4", "", "Z9"),
    ]
    text = "Flight,Remark,Gate,Dir,Time\n" + "\n".join(
        ",".join([*row, "A,2026-06-01 15:30"]) for row in rows
    )
    assert [(each.status, gate_problem(each, airport)) for each in imported(airport, text)] == [
        ("cancelled", None),
        ("diverted", None),
        ("scheduled", "missing"),
        ("scheduled", "unknown"),
    ]


def test_times_saved_as_numbers_and_an_overnight_flight_land_on_the_right_day(airport):
    text = (
        "Date,Flight,From,To,STD,STA\n2026-06-01,XX1,SFO,LHR,1800,1230\n"
        "2026-06-01,XX2,LHR,LIS,5,245"
    )
    assert [f.scheduled_at for f in imported(airport, text)] == [
        utc(31, 23, 5, month=5),
        utc(2, 11, 30),
    ]


def test_a_boards_remarks_give_directions_and_times(airport):
    rows = ["XX1,Arrived 15:41", 'XX2,"DEP,DEL"', "XX3,CNX", "XX4,Delayed to 16:00"]
    text = "Flight,Status,Time\n" + "\n".join(f"{row},2026-06-01 15:30" for row in rows)
    reading, _outcome = import_file(airport, "flights", text)
    assert ([w.line for w in reading.warnings], [e.line for e in reading.errors]) == ([4], [5])
    feed(airport, "XX4", "departure", utc(1, 14, 30))
    assert {
        (f.number, f.direction, f.estimated_at, f.actual_at) for f in imported(airport, text)
    } == {
        ("XX1", "arrival", None, utc(1, 14, 41)),
        ("XX2", "departure", None, None),
        ("XX4", "departure", utc(1, 15), None),
    }


def test_domestic_and_international_are_not_taken_for_directions(airport):
    text = "Flight,Type,Time\nXX1,D,2026-06-01 15:30\nXX2,I,2026-06-01 15:30"
    assert import_file(airport, "flights", text)[0].open_questions[0].key == "direction"


def test_every_bad_row_is_listed_and_nothing_is_saved(airport):
    text = (
        "Flight,A/D,Time\nXX1,A,2026-06-01 15:30\nUnited,A,2026-06-01 15:30\n"
        "XX3,sideways,2026-06-01 15:30\nXX4,D,soon\nXX5,D,\nXX6,D,2026-03-29 01:30"
    )
    reading, _outcome = import_file(airport, "flights", text)
    assert [(error.line, error.column) for error in reading.errors] == [
        (3, "Flight"),
        (4, "A/D"),
        (5, "Time"),
        (6, "Time"),
        (7, "Time"),
    ]
    assert not airport.flights.exists()


def test_a_gate_log_with_twelve_hour_times_imports_with_no_mapping(airport):
    text = (
        "TIME,AIRLINE,FLIGHT_NUMBER,TRANSACTION,TERMINAL,GATE,REMARK,data_loaded_at\n"
        "2026/06/01 03:30:00 PM,Example Air,XX2,DEP,1,G2,On time,2026/06/03 09:00:00 AM\n"
        "2026/06/01 12:10:00 AM,Example Air,XX1,ARR,1,G1,Arrived,2026/06/03 09:00:00 AM\n"
    )
    assert [(f.number, f.direction, f.scheduled_at) for f in imported(airport, text)] == [
        ("XX1", "arrival", utc(31, 23, 10, month=5)),
        ("XX2", "departure", utc(1, 14, 30)),
    ]


def test_an_export_with_prefixed_headings_and_a_row_for_each_codeshare_needs_no_mapping(airport):
    names = "date event airline flight_number journey gate scheduled_timestamp actual_timestamp"
    text = ",".join(f"feed:{name}" for name in names.split()) + (
        "\n2026-06-01,A,XX,XX1,LIS-LHR,G1,1780324200,-1"
        "\n2026-06-01,A,YY,YY9001,LIS-LHR,G1,1780324200,-1"
        "\n2026-06-01,D,XX,XX2,LHR-OPO,,1780327800,1780328100"
    )
    assert [
        (f.number, f.codeshares, f.other_airport, f.scheduled_at, f.actual_at)
        for f in imported(airport, text)
    ] == [
        ("XX1", ["YY9001"], "LIS", utc(1, 14, 30), None),
        ("XX2", [], "OPO", utc(1, 15, 30), utc(1, 15, 35)),
    ]
