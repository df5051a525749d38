"""Passengers' requests for help, from a spreadsheet."""

from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from airports.files import FileRefused, Importer, ImportResult, Reading, read_table, register
from airports.models import Role
from dispatch.intake.matching.lookup import NoFlight
from dispatch.intake.services.request_batches import RequestBatch
from dispatch.intake.services.requests import RequestResult
from dispatch.intake.tables.request_columns import COLUMNS
from dispatch.intake.tables.request_rows import (
    RequestRow,
    UnclearRequest,
    flight_of,
    onward_of,
    read_requests,
)

# Each row is compared with the passengers who are known, which takes a few milliseconds.
MAX_ROWS = 3_000


@register
class RequestImporter(Importer[list[RequestRow]]):
    kind = "requests"
    title = _("Passenger requests")
    description = _("Who needs help on which flight. A request waits in the inbox for its flight.")
    roles = (Role.DISPATCHER, Role.AGENT)
    columns = COLUMNS
    result_page = "inbox"

    def read(self, reading: Reading) -> list[RequestRow]:
        table = read_table(reading, self.columns)
        if len(table.lines) > MAX_ROWS:
            raise FileRefused(gettext("Import at most %s requests at a time.") % f"{MAX_ROWS:,}")
        rows = read_requests(table)
        for request in rows:
            try:
                onward_of(reading.airport, request, flight_of(reading.airport, request))
            except NoFlight as error:
                reading.warn(str(error), request.line, table.heading("flight"))
            except UnclearRequest as error:
                reading.error(str(error), request.line, table.heading(error.column))
            reading.rows.append({"line": request.line} | request.shown())
        return rows

    def prepare(self, reading: Reading, parsed: list[RequestRow]) -> RequestBatch:
        batch = RequestBatch(reading.airport, reading.user)
        for done, request in enumerate(parsed):
            reading.on_progress(done / len(parsed))
            batch.add(request)
        return batch

    def apply(self, reading: Reading, parsed: list[RequestRow] | RequestBatch) -> ImportResult:
        batch = parsed if isinstance(parsed, RequestBatch) else self.prepare(reading, parsed)
        counts = batch.save()
        waiting = counts[RequestResult.WAITING]
        note = ngettext(
            "%d request is in the inbox until its flight is known.",
            "%d requests are in the inbox until their flights are known.",
            waiting,
        )
        return ImportResult(
            created=counts[RequestResult.CREATED],
            updated=counts[RequestResult.UPDATED],
            unchanged=counts[RequestResult.UNCHANGED],
            notes=[note % waiting] if waiting else [],
        )
