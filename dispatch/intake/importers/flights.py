"""Flights from an airport's or an airline's export."""

from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import Any

from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from airports.files import Importer, ImportResult, Option, Reading, Table, read_table, register
from airports.files.sheets import read_sheets
from airports.flights.codeshares import FlightUpdate, merge_codeshares
from airports.models import Place, Role
from dispatch.intake.services import flights
from dispatch.intake.services.flight_batches import FlightBatch, plan_batch, save_batch
from dispatch.intake.tables.flight_columns import COLUMNS
from dispatch.intake.tables.flight_rows import FlightRows
from dispatch.intake.tables.flight_words import direction_in

MOST_GATES_NAMED = 12


@register
class FlightImporter(Importer[list[FlightUpdate]]):
    kind = "flights"
    title = _("Flights")
    description = _("Arrivals and departures with their times and gates. Codeshares are folded.")
    roles = (Role.DISPATCHER,)
    columns = COLUMNS
    options = (
        Option("date", "the day of a file that has only times, such as 2026-06-01"),
        Option("direction", "arrival or departure, for a file that does not say"),
    )
    result_page = "flights"

    def read(self, reading: Reading) -> list[FlightUpdate]:
        find_gate = cache(flights.gate_finder(reading.airport).find)
        has_stands = reading.airport.places.filter(kind=Place.Kind.STAND, retired=False).exists()
        find_stand = cache(flights.stand_finder(reading.airport).find) if has_stands else None
        tables = self._tables(reading)
        rows = [row for table in tables for row in FlightRows(table, find_gate, find_stand)]
        movements = merge_codeshares(rows)
        if len(movements) < len(rows):
            note = gettext(
                "%(rows)s rows are %(flights)s flights: codeshares and repeats are folded."
            )
            reading.note(note % {"rows": f"{len(rows):,}", "flights": f"{len(movements):,}"})
        _note_gates(reading, movements, find_gate)
        reading.rows.extend(_shown(reading, movement, has_stands) for movement in movements)
        return movements

    def prepare(self, reading: Reading, parsed: list[FlightUpdate]) -> FlightBatch:
        return plan_batch(reading.airport, parsed, from_file=True)

    def apply(self, reading: Reading, parsed: list[FlightUpdate] | FlightBatch) -> ImportResult:
        batch = parsed if isinstance(parsed, FlightBatch) else self.prepare(reading, parsed)
        result = save_batch(batch, reading.user)
        stale = len(result.stale)
        note = ngettext(
            "%d flight was left as it is, because a newer update has come.",
            "%d flights were left as they are, because newer updates have come.",
            stale,
        )
        return ImportResult(
            created=len(result.created),
            updated=len(result.updated),
            unchanged=len(result.unchanged) + stale,
            notes=[note % stale] if stale else [],
        )

    def _tables(self, reading: Reading) -> list[Table]:
        """Return the file's table, or both where it has arrivals and departures apart."""
        sheets = read_sheets(reading)
        sided = [sheet for sheet in sheets if direction_in(sheet.name)]
        if len(sided) == 2 and not reading.answers.get("sheet"):
            return [read_table(reading, self.columns, [sheet]) for sheet in sided]
        return [read_table(reading, self.columns, sheets)]


def _note_gates(
    reading: Reading, movements: list[FlightUpdate], find_gate: Callable[[str], Place | None]
) -> None:
    gates = Counter(movement.values.get("gate_text", "") for movement in movements)
    if count := gates.pop("", 0):
        note = ngettext("%d flight has no gate yet.", "%d flights have no gate yet.", count)
        reading.note(note % count)
    if unknown := sorted(gate for gate in gates if find_gate(gate) is None):
        named = ", ".join(unknown[:MOST_GATES_NAMED]) + "…" * (len(unknown) > MOST_GATES_NAMED)
        note = gettext("These gates are not in the layout. Their flights are kept and flagged: %s")
        reading.note(note % named)


def _shown(reading: Reading, movement: FlightUpdate, has_stands: bool) -> dict[str, Any]:
    values = {"scheduled_at": movement.scheduled_at} | movement.values
    times = {
        name: moment.astimezone(reading.airport.zone)
        if (moment := values.get(f"{name}_at"))
        else None
        for name in ("scheduled", "estimated", "actual")
    }
    return {
        "line": movement.lines[0],
        "number": movement.numbers[0],
        "direction": str(movement.direction),
        "other_airport": values.get("other_airport", ""),
        **times,
        "gate": values.get("gate_text", ""),
        **({"stand": values.get("stand_text", "")} if has_stands else {}),
        "status": str(values.get("status", "")),
        "codeshares": sorted(movement.numbers[1:]),
    }
