"""The number of a flight that is not in the schedule, which is kept as a line of the notes."""

import re

from django.utils.translation import gettext as _

from airports.flights.flight_numbers import AIRLINE


def with_flight_note(notes: str, number: str) -> str:
    return "\n".join(filter(None, [notes, number and _("Flight %s") % number]))


def without_flight_note(notes: str) -> tuple[str, str]:
    """Return the rest of the notes, and the flight's number if they hold one."""
    line = re.escape(_("Flight %s")) % rf"(?P<number>{AIRLINE}[0-9]{{1,4}}[A-Z]?)"
    if found := re.search(rf"^{line}$\n?", notes, re.MULTILINE):
        return (notes[: found.start()] + notes[found.end() :]).strip(), found["number"]
    return notes, ""
