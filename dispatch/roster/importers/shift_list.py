"""A roster with one shift to a row, as rostering tools export it."""

import re
from datetime import date, datetime, timedelta
from functools import partial

from django.utils.translation import gettext as _

from airports.files import BadValue, Row, Table
from airports.files.columns import fold
from airports.files.problems import quoted
from airports.files.values import parse_number
from airports.models import Place
from airports.rules.place_names import PlaceFinder
from dispatch.roster.importers.roster_file import RosterFile
from dispatch.roster.importers.shift_codes import check_night
from dispatch.roster.importers.shift_vehicles import VehicleColumns
from dispatch.roster.importers.staff import PERSON_KEYS, person_in
from dispatch.roster.services.roster_merge import ShiftDraft
from dispatch.rules.shift_hours import mid_shift_break

CALLED_OFF = {"cancelled", "canceled", "deleted", "declined", "sick", "absent", "off"}
MOST_OPEN_SHIFTS = 200
LONGEST_BREAK_MINUTES = 240


def read_list(roster: RosterFile, table: Table) -> None:
    table.require(*PERSON_KEYS, "open")
    table.require("start", "code", "date")
    table.require("end", "end_date", "length", "code")
    places = PlaceFinder(roster.reading.airport.places.filter(retired=False))
    vehicles = VehicleColumns(roster.reading.airport)
    for row in table:
        if fold(row["status"]) in CALLED_OFF:
            row.warn("status", _("Left out, as it is marked %s.") % quoted(row["status"]))
            continue
        drafts = _drafts(roster, row)
        vehicles.read(row, drafts)
        place = row.parse("place", partial(_place, places))
        minutes = row.parse("break", _break_minutes)
        name, number = person_in(row)
        escort, copies = None, row.parse("open", _count) or 0
        if name or number or not copies:
            try:
                escort = roster.escort(name, number)
            except BadValue as fault:
                row.error(next((key for key in PERSON_KEYS if key in table), "open"), str(fault))
        for draft in drafts if row.ok else ():
            draft.escort, draft.place = escort, place
            if minutes:
                draft.breaks = mid_shift_break(draft.starts_at, draft.ends_at, minutes)
                if not draft.breaks and draft.starts_at < draft.ends_at:
                    row.error("break", _("A break must lie within its shift."))
            for _copy in range(1 if escort else max(copies, 1)):
                roster.add(draft, table.heading("end" if "end" in table else "code"))


def _drafts(roster: RosterFile, row: Row) -> list[ShiftDraft]:
    table = row.table
    day = row.day("date")
    if row["code"] and not row["start"] and ("start" in table or "end" not in table):
        hours = roster.codes.hours(row["code"], row.line, table.heading("code"))
        if day is None and row.ok:
            row.error("date", _("This cell is empty."))
        return [roster.draft(None, day, each, row.line) for each in hours or () if day]
    if fold(row["start"]) == "off":
        return []
    # With no column of start times, the date's cell holds the time too.
    key = "start" if "start" in table or "date" not in table else "date"
    starts_at = row.moment(key, day) if row.ok or key == "start" else None
    if starts_at is None and row.ok:
        row.error(key, _("This cell is empty."))
    ends_at = _end(row, starts_at)
    return [ShiftDraft(None, starts_at, ends_at, line=row.line)] if starts_at and ends_at else []


def _end(row: Row, starts_at: datetime | None) -> datetime | None:
    key = "end" if "end" in row.table or "length" in row.table else "end_date"
    if not row[key] and row["length"]:
        length = row.parse("length", _duration)
        return starts_at + length if starts_at and length is not None else None
    if not row[key]:
        row.error(key, _("This cell is empty."))
        return None
    faultless = row.ok
    stamp = row.stamp(key)
    if stamp is None and faultless and row.ok:
        row.error(key, _("This cell is empty."))
    if stamp is None or starts_at is None:
        return None
    if stamp.clock is None:
        row.error(key, _("%s has no time of day.") % quoted(row[key]))
        return None
    day: date | None = stamp.day or row.day("end_date")
    if day is None:
        start = starts_at.astimezone(stamp.clock.zone or row.table.zone(key))
        day = start.date()
        if stamp.clock.on(day).replace(tzinfo=None) <= start.replace(tzinfo=None):
            day += timedelta(days=1)
            try:
                check_night(start.time(), stamp.clock.time)
            except BadValue as fault:
                row.error(key, str(fault))
    return row.instant(key, stamp.clock.on(day))


def _duration(text: str) -> timedelta:
    """Read `7.5`, `7:30` or `7.5 h` as hours, and `30 min` as minutes."""
    if clock := re.fullmatch(r"(\d\d?):([0-5]\d)(:00)?", text):
        return timedelta(hours=int(clock[1]), minutes=int(clock[2]))
    amount, unit = re.split(r"(?i) ?(?=[hm]|$)", text, maxsplit=1)
    number = parse_number(amount, ",")
    if not 0 <= number <= 1440:
        raise BadValue(_("%s is not a length of time.") % quoted(text))
    return timedelta(minutes=round(number if unit.lower().startswith("m") else 60 * number))


def _break_minutes(text: str) -> int:
    """Read a break's length. No break is under 5 minutes or over 4 hours, so a number is clear."""
    if fold(text) in ("no", "none"):
        return 0
    minutes = _duration(text) // timedelta(minutes=1)
    if minutes > LONGEST_BREAK_MINUTES and not re.search(r"(?i)[hm:]", text):
        minutes //= 60
    if minutes > LONGEST_BREAK_MINUTES:
        raise BadValue(_("%s is not a break’s length. Give minutes, such as 30.") % quoted(text))
    return minutes


def _count(text: str) -> int:
    number = parse_number(text)
    if not (number.is_integer() and 0 <= number <= MOST_OPEN_SHIFTS):
        raise BadValue(_("Give a whole number up to %d.") % MOST_OPEN_SHIFTS)
    return int(number)


def _place(places: PlaceFinder[Place], text: str) -> Place:
    if place := places.find(text):
        return place
    raise BadValue(_("The layout has no place %s.") % quoted(text))
