import pytest

from tests.dispatch.roster.importers.rosters import bring
from tests.factories import make_escort

STAFF = "Name,Staff no.,Skills\nAda Example,0042,Transfer; buggy\nBo Example,,\n"


def people(airport):
    return list(airport.escorts.values_list("name", "staff_number", "skills", "active"))


@pytest.mark.parametrize(
    "content",
    [
        STAFF,
        "SURNAME;Forename;Emp ID;Training\nExample;Ada;0042;buggy/transfer\nExample;Bo;;none\n",
        "Name,Surname,Badge,Skills,Status\nAda,Example,0042,buggy|transfer,Part time\nBo,Example\n",
    ],
)
def test_a_staff_list_is_read_under_any_usual_headings(airport, content):
    bring(airport, "escorts", content)
    assert people(airport) == [
        ("Ada Example", "0042", ["buggy", "transfer"], True),
        ("Bo Example", "", [], True),
    ]


def test_importing_twice_changes_nothing(airport):
    bring(airport, "escorts", STAFF)
    _, outcome = bring(airport, "escorts", STAFF)
    assert str(outcome) == "2 unchanged."


def test_people_are_known_again_without_their_zeros_or_with_the_surname_first(airport):
    bring(airport, "escorts", STAFF)
    _, outcome = bring(airport, "escorts", 'Name,ID,Active\nAda Wed,42,\n"EXAMPLE, BO",7,no\n')
    assert outcome.updated == 2
    assert people(airport) == [
        ("Ada Wed", "0042", ["buggy", "transfer"], True),
        ("Bo Example", "7", [], False),
    ]


def test_one_bad_row_keeps_every_row_out(airport):
    content = "Name,ID,Active\nAda Example,1,yes\n,2,yes\nBo Example,3,maybe\nCy Example,1,yes\n"
    reading, outcome = bring(airport, "escorts", content)
    assert [(e.line, e.column) for e in reading.errors] == [(3, "Name"), (4, "Active"), (5, None)]
    assert (outcome, people(airport)) == (None, [])


def test_a_name_that_two_escorts_share_needs_a_number(airport):
    for _ in range(2):
        make_escort(airport, "Ada Example")
    reading, _ = bring(airport, "escorts", "Name\nAda Example\n")
    assert "Several escorts" in reading.errors[0].cause


def test_a_needed_skill_that_nobody_has_is_pointed_out(airport):
    reading, _ = bring(airport, "escorts", "Name,Skills\nAda Example,transfers\n")
    assert "“transfer”" in reading.warnings[0].cause


@pytest.mark.parametrize("typed", ["Transfer.", "\uff54\uff52\uff41\uff4e\uff53\uff46\uff45\uff52"])
def test_a_skill_is_the_same_however_it_was_typed(airport, typed):
    bring(airport, "escorts", f"Name,Skills\nAda Example,{typed}\n")

    assert airport.escorts.get().skills == ["transfer"]
