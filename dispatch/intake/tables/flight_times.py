"""The scheduled, estimated and actual times in a table of flights."""

import re
from datetime import UTC, date, datetime, timedelta
from functools import cached_property

from django.utils.translation import gettext as _

from airports.files import BadValue, FileRefused, Question, Row, Table, times
from airports.flights import world
from dispatch.intake.tables.flight_columns import ARRIVAL, DEPARTURE, SIDES, key_for

DAY = timedelta(days=1)
# A flight is seldom more than this early, so an earlier time of day is tomorrow's.
EARLIEST = timedelta(hours=6)
_KEYS = [
    f"{side}{key}"
    for side in ("", "arrival_", "departure_")
    for key in ("scheduled", "estimated", "actual")
]
_HHMM = re.compile(r"([0-9]{1,4})(?:\.0+)?")
# “On time” and “Delayed” stand in time columns too, and 0 and -1 are Unix times for none.
_NO_TIME = re.compile(r"[^0-9]*|(?:0|[-−]1)(?:[.,]0+)?")
# A departure board's remark: “Delayed to 15:40”, “Landed 09:12”.
_REMARK = re.compile(
    r"(?:(?P<actual>arrived|departed|on chocks|at gate)|landed|delayed|expected|estimated|now)"
    r"\D{0,12}(?P<clock>[0-9]{1,2}:[0-9]{2}(?: ?[ap]m)?)",
    re.IGNORECASE,
)


class FlightTimes:
    def __init__(self, table: Table) -> None:
        table.require("scheduled", "arrival_scheduled", "departure_scheduled", "date")
        self.table, self.airport = table, table.reading.airport
        for key in _KEYS:
            self._restore_zeros(key)

    def scheduled(self, row: Row, side: str, origin: str) -> datetime | None:
        key = key_for(row, side, "scheduled")
        if key not in self.table and "date" in self.table:
            key = "date"
        stamp = row.stamp(key)
        if stamp is None:
            if row.ok:
                row.error(key, _("The scheduled time is missing."))
            return None
        if stamp.day or not stamp.clock:
            return row.moment(key)
        day = self._day(row, side)
        if day and not row[f"{side}_date"]:
            day += DAY * self._days_later(row, side, stamp.clock.on(day), origin)
        return row.moment(key, day)

    def later(
        self, row: Row, side: str, kind: str, scheduled_at: datetime | None
    ) -> datetime | None:
        """Read the "estimated" or "actual" time, which may be on the other side of midnight."""
        key = key_for(row, side, kind)
        stamp = None if _NO_TIME.fullmatch(row[key]) else row.stamp(key)
        remark = _REMARK.fullmatch(row["status"])
        if not stamp and remark and bool(remark["actual"]) == (kind == "actual"):
            key = "status"
            stamp = row.parse(key, lambda _text: times.parse_stamp(remark["clock"]))
        if stamp is None or scheduled_at is None:
            return None
        if stamp.day or not stamp.clock:
            return row.moment(key)
        zone = stamp.clock.zone or (UTC if key in self.table.in_utc else self.airport.zone)
        earliest = (scheduled_at - EARLIEST).astimezone(zone)
        day = earliest.date() + DAY * (stamp.clock.time < earliest.time())
        return row.instant(key, datetime.combine(day, stamp.clock.time, stamp.clock.zone))

    def _restore_zeros(self, key: str) -> None:
        """Restore the leading zeros of HHMM times that were saved as numbers: 5 is 0005."""
        found = [_HHMM.fullmatch(cell) for cell in self.table.cells(key)]
        if any(number and len(number[1]) > 2 for number in found):
            for line, number in zip(self.table.lines, found, strict=True):
                if number:
                    line.cells[self.table.positions[key]] = number[1].zfill(4)

    def _days_later(self, row: Row, side: str, moment: datetime, origin: str) -> int:
        """Return how many days after the row's date this time is.

        The date is that of the row's first event: a turnaround's arrival, or a flight's departure.
        """
        first = ARRIVAL if row["arrival_flight"] and row["departure_flight"] else DEPARTURE
        earlier = row.stamp(f"{first}_scheduled") if side != first else None
        if not (earlier and earlier.clock):
            return 0
        start = earlier.clock.on(moment.date()).replace(tzinfo=None)
        moment = moment.replace(tzinfo=None)
        here, there = world.station(self.airport.code), world.station(origin)
        if first == ARRIVAL or not (here and there) or f"{first}_scheduled" in self.table.in_utc:
            return int(moment < start)
        # The two airports are in different time zones, so go by the flying time.
        lands = start.replace(tzinfo=earlier.clock.zone or there.zone) + world.block_time(
            there, here
        )
        return round((lands.astimezone(self.airport.zone).replace(tzinfo=None) - moment) / DAY)

    def _day(self, row: Row, side: str) -> date | None:
        if row["year"] and row["month"] and row["date"].isdigit():
            written = f"{row['year']} {row['month']} {row['date']}"
            return row.parse("date", lambda _text: times.parse_stamp(written).day)
        keys = (f"{side}_date", "date", *(f"{other}_date" for other in SIDES))
        if present := [key for key in keys if key in self.table]:
            return row.day(next((key for key in present if row[key]), present[0]))
        return self._whole_file_day

    @cached_property
    def _whole_file_day(self) -> date:
        question = Question(
            "date", _("The file has no dates. Which day is it for?"), hint="2026-06-01"
        )
        try:
            if day := times.parse_stamp(self.table.reading.insist(question)).day:
                return day
        except BadValue:
            pass
        raise FileRefused(_("Write the file’s date like 2026-06-01."))
