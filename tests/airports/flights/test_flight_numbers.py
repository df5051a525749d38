import pytest

from airports.flights.flight_numbers import airline_of, flight_number


@pytest.mark.parametrize(
    ("typed", "standard"),
    [
        ("UA 0123", "UA123"),
        (" ua123 ", "UA123"),
        ("UA-123", "UA123"),
        ("UA\u00a0123", "UA123"),
        ("B6 0023", "B623"),
        ("B60023", "B623"),
        ("9W001", "9W1"),
        ("BA 12 a", "BA12A"),
        ("UAL123", "UA123"),
        ("jbu 023", "B623"),
        ("SKW5338", "SKW5338"),
        ("EJU8012", "U28012"),
        ("EZS1041", "U21041"),
        ("RUK12", "RK12"),
        ("WUK5301", "W95301"),
        ("WMT6001", "W46001"),
        ("CFE8701", "BA8701"),
        ("TAM8084", "LA8084"),
        ("TUI2114", "X32114"),
        ("SHT2R", "SHT2R"),
        ("QF1000", "QF1000"),
    ],
)
def test_every_spelling_of_a_number_gives_the_standard_one(typed, standard):
    assert flight_number(typed) == standard
    assert flight_number(standard) == standard


@pytest.mark.parametrize("typed", ["123", "United", "UA", "UA12345", "12 345", "UA1 UA2"])
def test_what_is_no_flight_number_is_refused_by_name(typed):
    with pytest.raises(ValueError, match=f"“{typed}” is not a flight number"):
        flight_number(typed)


def test_a_blank_is_called_missing():
    with pytest.raises(ValueError, match="missing"):
        flight_number("  ")


def test_the_airline_is_the_code_before_the_digits():
    assert [airline_of(n) for n in ("UA1", "B6123", "9W12", "EZY81")] == ["UA", "B6", "9W", "EZY"]
