"""Which flights lack a gate. One on a remote stand needs none: the stand has a bus gate."""

from airports.models import Airport, Flight
from airports.models.flight import FlightQuerySet
from airports.queries.terminal import terminal_of


def gate_problem(flight: Flight, airport: Airport) -> str | None:
    """Return "missing" or "unknown" where jobs have to use a stand-in for the gate."""
    if flight.gate_id or not flight.operates:
        return None
    if flight.gate_text:
        return "unknown"
    return None if flight.stand_id in terminal_of(airport).bus_gates else "missing"


def without_gate(flights: FlightQuerySet, airport: Airport) -> FlightQuerySet:
    """Keep the flights that have a `gate_problem`."""
    lacking = flights.filter(gate=None, status=Flight.Status.SCHEDULED)
    return lacking.exclude(stand__in=list(terminal_of(airport).bus_gates), gate_text="")
