"""Type B messages from a text file."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from airports.files import FileRefused, Importer, ImportResult, Reading, register
from airports.files.text import read_text
from airports.models import Airport, Role, ServiceCode
from airports.queries.needs import code_book
from dispatch.intake import typeb
from dispatch.intake.matching.assistance import needs_escort
from dispatch.intake.services import messages
from dispatch.intake.typeb.lists import MONTHS
from dispatch.intake.typeb.records import Movement, ParsedMessage, PassengerList

EXAMPLE = """\
PAL
XX123/01JUN LIS PART1
-{airport} Y
1EXAMPLE/ADAMS .L/ABC123 .R/WCHR HK1
ENDPAL
"""


@register
class MessageImporter(Importer[str]):
    kind = "messages"
    title = _("Airline messages")
    description = _("PAL, CAL, PSM and MVT messages. What cannot be applied goes to the inbox.")
    roles = (Role.DISPATCHER, Role.AGENT)
    result_page = "inbox"

    def read(self, reading: Reading) -> str:
        text = read_text(reading)
        try:
            envelopes = messages.split(text)
        except ValidationError as refusal:
            raise FileRefused(refusal.messages[0]) from refusal
        book = code_book(reading.airport)
        for parsed in map(typeb.parse, envelopes):
            reading.rows.extend(_rows(parsed, book))
            for line, cause in parsed.problems:
                reading.warn(cause, line)
        return text

    def apply(self, reading: Reading, parsed: str) -> ImportResult:
        receipt = messages.receive(reading.airport, parsed, reading.user)
        held = len(receipt.in_inbox)
        note = ngettext("%d message is in the inbox.", "%d messages are in the inbox.", held)
        return ImportResult(
            created=len(receipt.new),
            unchanged=receipt.repeats,
            notes=[note % held] if held else [],
        )

    def template(self, airport: Airport) -> tuple[str, bytes]:
        return "messages.txt", EXAMPLE.format(airport=airport.code[:3]).encode()


def _rows(parsed: ParsedMessage, book: dict[str, ServiceCode]) -> Iterator[dict[str, Any]]:
    """Yield a row for each passenger and each movement, and one for an empty list."""
    row = {"line": parsed.flight_line, "kind": parsed.kind, "flight": parsed.flight}
    if isinstance(parsed, Movement):
        yield row | {
            "date": f"{parsed.day:02}",
            "station": parsed.station,
            "destination": parsed.destination,
            **{name: str(clock) for name, clock in parsed.times.items()},
            "delay_minutes": parsed.delay_minutes,
            "correction": parsed.correction,
            "notes": parsed.remarks,
        }
    elif isinstance(parsed, PassengerList):
        row |= {"date": f"{parsed.day:02}{MONTHS[parsed.month - 1]}", "station": parsed.origin}
        if not parsed.entries:
            yield row | {"notes": "" if parsed.problems else "NIL"}
        for entry in parsed.entries:
            yield row | {
                "line": entry.lines[0],
                "destination": entry.destination,
                "action": str(entry.action),
                "name": entry.name,
                "codes": list(entry.services),
                "needs_escort": needs_escort(entry.services, book),
                "booking_reference": entry.booking_reference,
                "seat": entry.seat,
                "inbound": entry.inbound.number if entry.inbound else "",
                "onward": entry.onward.number if entry.onward else "",
                "notes": "; ".join(filter(None, entry.services.values())),
            }
