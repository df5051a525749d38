import pytest

from tests.apron import add_kind, add_stand
from tests.dispatch.roster.importers.rosters import bring

HEADER = "Stand,Bus gate,Vehicle,Drive time (min)\n"


def test_stands_are_added_and_changed_once(airport):
    add_stand(airport, "R1")
    add_kind(airport, "Bus")
    stands = f"{HEADER}r 01,Gate G1,lift,2.5\nR2,g4,Lift,4\nR2,G4,bus,3:10\n"

    assert str(bring(airport, "stands", stands)[1]) == "1 added, 1 updated."

    roads = airport.corridors.filter(walkable=False)
    assert list(roads.values_list("origin__code", "destination__code", "drive")) == [
        ("G1", "R1", {"lift": 150}),
        ("G4", "R2", {"lift": 240, "Bus": 190}),
    ]
    assert str(bring(airport, "stands", stands)[1]) == "2 unchanged."


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("G2,G1,lift,4", "not a stand"),
        ("R2,G9,lift,4", "no place “G9”"),
        ("R2,G1,tram,4", "no kind of vehicle “tram”"),
        ("R2,G1,lift,400", "up to 60 minutes"),
        ("R1,G2,lift,4", "gives it the bus gate G1"),
        ("R1,G1,lift,5", "another time"),
    ],
)
def test_a_fault_names_its_line_and_saves_nothing(airport, row, cause):
    add_kind(airport)
    reading, _ = bring(airport, "stands", f"{HEADER}R1,G1,lift,4\n{row}\n")
    assert [(e.line, cause in e.cause) for e in reading.errors] == [(3, True)]
    assert not airport.places.filter(kind="stand").exists()
