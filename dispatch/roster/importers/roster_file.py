"""What a roster file says, gathered the same way from a list and from a grid."""

from collections import defaultdict
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from airports.files import BadValue, FileRefused, Reading
from airports.files.limits import MAX_ROWS
from airports.files.problems import quoted
from dispatch.models import Escort
from dispatch.roster.importers.shift_codes import ShiftCodes, ShiftHours
from dispatch.roster.importers.staff import EscortFinder, escort_name_key
from dispatch.roster.services.roster_merge import ShiftDraft
from dispatch.rules.shift_hours import LONGEST_SHIFT, mid_shift_break, span

OPEN = {"open", "openshift", "openshifts", "unassigned", "unfilled", "vacant", "tba", "tbd"}
MOST_SHIFTS_EACH = 1000


class RosterFile:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.staff = EscortFinder(reading.airport)
        self.codes = ShiftCodes(reading)
        self.drafts: list[ShiftDraft] = []
        # The (escort id, day) pairs for which the file gives all that the escort works.
        self.whole_days: set[tuple[int, date]] = set()
        self._by_escort: dict[int, list[ShiftDraft]] = defaultdict(list)

    def escort(self, name: str, number: str) -> Escort | None:
        """Return who a row is about, or None for an open shift. Raises `BadValue`."""
        if escort_name_key(name) in OPEN and not number:
            return None
        escort = self.staff.find(name, number)
        if name and escort_name_key(name) != escort_name_key(escort.name):
            cause = _("The staff number %(number)s belongs to %(holder)s, not to %(name)s.")
            names = {"holder": quoted(escort.name), "name": quoted(name)}
            raise BadValue(cause % {"number": quoted(number), **names})
        return escort

    def draft(self, escort: Escort | None, day: date, hours: ShiftHours, line: int) -> ShiftDraft:
        starts_at, ends_at = span(day, hours.start, hours.end, self.reading.airport.zone)
        draft = ShiftDraft(escort, starts_at, ends_at, line=line)
        if hours.break_minutes:
            draft.breaks = mid_shift_break(starts_at, ends_at, hours.break_minutes)
        return draft

    def add(self, draft: ShiftDraft, column: str | None) -> None:
        reading, escort = self.reading, draft.escort
        earlier = self._by_escort[id(escort)] if escort else []
        if draft.ends_at <= draft.starts_at:
            reading.error(_("A shift must end after it starts."), draft.line, column)
        elif draft.ends_at - draft.starts_at > LONGEST_SHIFT:
            reading.error(_("A shift can last at most 24 hours."), draft.line, column)
        elif escort and not escort.active:
            reading.warn(_("Left out: %s has been deactivated.") % escort, draft.line, column)
        elif other := next(filter(draft.same_hours, earlier), None):
            cause = _("The same shift as on line %s: imported once.")
            reading.warn(cause % other.line, draft.line, column)
        elif len(earlier) >= MOST_SHIFTS_EACH or len(self.drafts) >= MAX_ROWS:
            cause = _("A file can hold %(all)d shifts, and %(each)d for one escort.")
            raise FileRefused(cause % {"all": MAX_ROWS, "each": MOST_SHIFTS_EACH}, draft.line)
        else:
            if clash := next(filter(draft.overlaps, earlier), None):
                cause = _("This overlaps the same escort’s shift on line %s.")
                reading.warn(cause % clash.line, draft.line, column)
            earlier.append(draft)
            self.drafts.append(draft)
            reading.rows.append(self._as_understood(draft))

    def _as_understood(self, draft: ShiftDraft) -> dict[str, Any]:
        zone = self.reading.airport.zone
        given = draft.given
        if "vehicle" in given:
            given["vehicle"] = draft.vehicle and draft.vehicle.name
        if "zones" in given:
            given.setdefault("bound_to_zones", None)
        return {
            "line": draft.line,
            "name": draft.escort.name if draft.escort else None,
            "staff_number": draft.escort.staff_number if draft.escort else "",
            "starts_at": draft.starts_at.astimezone(zone),
            "ends_at": draft.ends_at.astimezone(zone),
            "break_minutes": sum(pause.seconds for pause in draft.breaks or ()) // 60,
            "place": draft.place.code if draft.place else None,
            **given,
        }
