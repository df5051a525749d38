import pytest

from airports import clock
from airports.files import importers
from tests import factories
from tests.dispatch.intake.feeding import feed, import_file, listing, utc

PSM_FOR_TWO_STOPS = """\
PSM
XX123/01JUN LIS PART1
-LHR 2PAX/3SSR
BLND 000C 001Y
MAAS 000C 001Y
WCHR 001C 000Y
C CLASS 1PAX/1SSR
1DOE/JANEMRS 2A
XX456C01LHREDI1700/1HK
 WCHR
Y CLASS 1PAX/2SSR
1EXAMPLE/ADAMS 14C
 BLND HAS A GUIDE DOG. PLEASE BRING WATER
      TO THE GATE
 MAAS
-OSL 1PAX/2SSR
MEDA 000C 001Y
STCR 000C 001Y
C CLASS NIL
Y CLASS 1PAX/2SSR
1SAMPLE/BOMR 30F
 MEDA
 STCR
SI
CREW CHANGES AT LHR
ENDPSM
"""


def test_a_file_in_any_encoding_is_applied_once_and_its_faults_are_kept(airport):
    feed(airport)
    content = (listing("1MÜLLER/JOMR .R/WCHR") + "\nhello\n").encode("utf-16")
    reading, outcome = import_file(airport, "messages", content)
    assert [(row["line"], row["name"]) for row in reading.rows] == [(4, "MÜLLER/JOMR")]
    assert [warning.line for warning in reading.warnings] == [7]
    assert (outcome.created, outcome.notes) == (2, ["1 message is in the inbox."])
    assert import_file(airport, "messages", content)[1].unchanged == 2
    assert airport.jobs.count() == 1


def test_the_template_imports(airport):
    feed(airport)
    import_file(airport, "messages", importers()["messages"].template(airport)[1])
    assert airport.jobs.count() == 1


def test_a_file_past_the_limit_is_refused_whole(airport):
    reading, _outcome = import_file(airport, "messages", "MVT\n" * 2001)
    assert ("at most 2,000" in reading.errors[0].cause, airport.messages.count()) == (True, 0)


@pytest.mark.parametrize(
    ("text", "code", "day", "best_time"),
    [
        ("MVT\nXX123/08.CSABC.LIS\nAD0920/0934 EA1210 LHR\nPX87", "LIS", 8, (9, 20)),
        ("MVT\nXX123/08.CSABC.LIS\nAD0920/0934 EA1210 LHR\nPX87", "LHR", 8, (12, 10)),
        ("MVT\nXX123/08.CSABC.LIS\nAD080920/080934 EA1210 LHR", "LIS", 8, (9, 20)),
        ("MVT\nXX123/09.CSABC.LHR\nAA1204/1213\nFLD09", "LHR", 9, (12, 13)),
        ("MVT\nXX123/09.CSABC.LIS\nED090950\nDL41/0050", "LIS", 9, (9, 50)),
        ("MVT\nXX123/09.CSABC.LIS\nED090950\nDL41/0050", "LHR", 9, (12, 35)),
        ("MVT\nXX123/09.CSABC.LIS\nNI091030\nSI CREW LATE", "LIS", 9, (9, 0)),
        ("MVT\nXX123/09.CSABC.LHR\nEA1220\nEB1228", "LHR", 9, (12, 28)),
        ("COR MVT\nXX123/08.CSABC.LIS\nAD0923/0936", "LIS", 8, (9, 23)),
    ],
)
def test_a_movement_sets_the_time_of_the_right_days_flight(db, text, code, day, best_time):
    airport = factories.make_airport(code)
    direction, time = ("departure", (9, 0)) if code == "LIS" else ("arrival", (11, 45))
    with clock.fixed_at(utc(day, 9, 30)):
        flights = {d: feed(airport, "XX123", direction, utc(d, *time)) for d in (8, 9)}
        import_file(airport, "messages", text)
    message = airport.messages.get()
    assert (message.state, message.flight) == ("applied", flights[day])
    assert message.flight.best_time == utc(day, *best_time)


@pytest.mark.parametrize(
    ("text", "code", "jobs"),
    [
        (PSM_FOR_TWO_STOPS, "LHR", [("connection", "WCHR"), ("arrival", "BLND MAAS")]),
        (PSM_FOR_TWO_STOPS, "OSL", [("arrival", "MEDA STCR")]),
        ("PSM\nXX123/01JUN LIS PART1\nNIL\nENDPSM", "LHR", []),
    ],
    ids=["first stop", "second stop", "nobody"],
)
def test_a_psm_gives_each_stop_its_own_passengers(db, advance, text, code, jobs):
    airport = factories.make_airport(code)
    feed(airport)
    feed(airport, "XX456", "departure", utc(1, 16))
    import_file(airport, "messages", text)
    assert airport.messages.get().state == "applied"
    made = airport.jobs.order_by("passenger")
    assert [(job.kind, " ".join(job.passenger.codes)) for job in made] == jobs
