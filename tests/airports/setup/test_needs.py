import pytest

from airports.queries.needs import code_book, needs_of
from airports.queries.transport import transport_of

API = "/api/v1/airports/TST/"


@pytest.fixture
def send(api_as):
    admin = api_as("admin")
    return lambda method, path, **data: getattr(admin, method)(API + path, data, format="json")


def test_an_escort_on_foot_takes_no_more_chairs_than_passengers(airport, send):
    assert send("patch", "", chairs_on_foot=2).status_code == 400
    assert send("patch", "", chairs_on_foot=2, passengers_on_foot=3).status_code == 200
    airport.refresh_from_db()
    assert transport_of(airport).modes[""].capacity == (3, 2)


@pytest.mark.parametrize(
    ("codes", "expected"),
    [
        ("", "chair"),
        ("XXXX", "chair"),
        ("BLND XXXX", "walks"),
        ("WCMP", "rides"),
        ("BLND WCHR", "rides"),
        ("WCHS WCHR", "chair"),
        ("STCR", "chair"),
    ],
)
def test_the_most_dependent_code_decides_the_mobility(airport, codes, expected):
    assert needs_of(codes.split(), code_book(airport)).mobility == expected


@pytest.mark.parametrize(
    ("codes", "expected"), [("WCHC BLND", True), ("WCHC STCR", False), ("WCHR", False)]
)
def test_every_code_for_two_escorts_must_allow_one_to_leave(airport, send, codes, expected):
    for entry in airport.service_codes.filter(code__in=["WCHC", "WCHR"]):
        send("patch", f"service-codes/{entry.pk}/", transfer_only=True)

    assert needs_of(codes.split(), code_book(airport)).transfer_only is expected
