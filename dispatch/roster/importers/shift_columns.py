"""The columns of a list of shifts, under the names that rostering tools give them."""

from django.utils.translation import gettext_lazy as _

from airports.files import Column
from airports.files.zones import ZONE_COLUMNS
from dispatch.roster.importers.staff import PERSON_COLUMNS

COLUMNS = (
    *PERSON_COLUMNS,
    Column(
        "date",
        _("Date"),
        "shift start date, start date, shift date, work date, duty date, roster date, datum, "
        "fecha, data, day, tag, jour",
        example="2027-03-31",
    ),
    Column(
        "start",
        _("Start"),
        "shift start time, start time, shift start, starts at, starts, start date time, scheduled "
        "start, time in, clock in, time from, from, begin, in, on, beginn, von, début, inicio, "
        "entrada",
        example="06:00",
    ),
    Column(
        "end",
        _("End"),
        "shift end time, end time, shift end, ends at, ends, end date time, scheduled end, finish "
        "time, finish, time out, clock out, time to, to, until, stop, out, off, ende, bis, fin, "
        "salida, einde",
        example="14:00",
    ),
    Column("end_date", _("End date"), ["shift end date", "finish date"]),
    Column(
        "code",
        _("Shift code or hours"),
        "shift code, shift, shift time, shift times, shift type, shift name, duty, times, time, "
        "schicht, dienst, turno",
    ),
    Column("length", _("Length in hours"), ["duration", "scheduled hours", "hours"]),
    Column(
        "break",
        _("Break"),
        "break minutes, break mins, break length, break duration, unpaid break, meal break, "
        "breaks, pause",
        example="30",
    ),
    Column("place", _("Start place"), ["starting place", "start location"], example=""),
    Column("vehicle", _("Vehicle"), ["vehicle name", "buggy", "cart", "fleet number"]),
    *ZONE_COLUMNS,
    Column("open", _("Open shifts"), ["open shift count"]),
    Column("status", _("Status"), ["shift status"]),
)
