import pytest

from tests.dispatch.intake.typeb.reading import MVT, read


def times(movement):
    return {name: str(clock) for name, clock in movement.times.items()}


def test_a_departure_gives_its_times_destination_and_delay():
    mvt = read(MVT)
    assert (mvt.flight, mvt.day, mvt.station, mvt.destination) == ("XX123", 16, "LIS", "LHR")
    assert times(mvt) == {"off_chocks": "0805", "airborne": "0820", "estimated_touchdown": "1045"}
    assert (mvt.delay_minutes, mvt.remarks, mvt.problems) == (25, "DEICING", [])


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("AA162355/170004", {"touchdown": "162355", "on_chocks": "170004"}),
        ("AA1515", {"touchdown": "1515"}),
        ("AA/1520\nFLD16", {"on_chocks": "1520"}),
        ("EA 1515\nEB1525", {"estimated_touchdown": "1515", "estimated_on_chocks": "1525"}),
        ("ED161125\nDL72\nDLA72A//", {"estimated_departure": "161125"}),
        ("AD1100 RR1115", {"off_chocks": "1100", "returned_to_stand": "1115"}),
        ("EA1515 DRS EA1800 WAW", {"estimated_touchdown": "1515"}),
    ],
)
def test_each_time_is_named_for_what_it_means(body, expected):
    mvt = read(f"MVT\nXX123/16.CSABC.LHR\n{body}")
    assert (times(mvt), mvt.problems) == (expected, [])


@pytest.mark.parametrize("body", ["AA2575/2580", "AA15", "ED321100", "EB1/2/3", "ZZ1200", "AA"])
def test_a_bad_time_is_reported_and_never_used(body):
    mvt = read(f"MVT\nXX123/16.CSABC.LHR\n{body}")
    assert ([problem.line for problem in mvt.problems], mvt.times) == ([3], {})
