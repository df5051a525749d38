"""The rules that every stored layout keeps, whichever way it came in."""

import math
from collections.abc import Iterator

from django.utils.translation import gettext as _

from airports.files.problems import FileRefused, quoted
from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.models import Airport
from airports.rules import layout_limits as limits
from airports.rules.place_names import place_key


def check_size(places: int, corridors: int) -> None:
    """Refuse a file before any work that grows faster than its size."""
    for cause in _size_faults(places, corridors):
        raise FileRefused(cause)


def faults(draft: Draft) -> list[str]:
    """Return everything that stops a layout from being saved."""
    found = list(_size_faults(len(draft.places), len(draft.corridors)))
    owners: dict[str, DraftPlace] = {}
    for place in draft.places:
        causes = list(place_faults(place))
        if (place.opens_at is None) != (place.closes_at is None):
            causes.append(_("Give both when it opens and when it closes, or neither."))
        found += [f"{quoted(place.code)}: {cause}" for cause in causes]
    labels = [(place.code, place) for place in draft.places]
    for label, place in labels + [(alias, p) for p in draft.places for alias in p.aliases]:
        owner = owners.setdefault(place_key(label), place)
        if owner is not place:
            cause = _("%(label)s would also mean the place %(other)s. Each needs its own code.")
            found.append(cause % {"label": quoted(label), "other": quoted(owner.code)})
    codes = {place.code for place in draft.places}
    for corridor in draft.corridors:
        causes = list(corridor_faults(corridor))
        causes += [_("There is no place %s.") % quoted(code) for code in corridor.ends - codes]
        ends = f"{quoted(corridor.origin)} – {quoted(corridor.destination)}"
        found += [f"{ends}: {cause}" for cause in causes]
    return found


def unknown_vehicles(draft: Draft, airport: Airport) -> list[str]:
    """Return a fault for each kind of vehicle that corridors name and the airport lacks."""
    named = {kind for corridor in draft.corridors for kind in corridor.drive}
    kinds = airport.vehicle_kinds.values_list("name", flat=True) if named else ()
    cause = _("There is no kind of vehicle %s. Add it before giving corridors times for it.")
    return [cause % quoted(kind) for kind in sorted(named.difference(kinds))]


def place_faults(place: DraftPlace) -> Iterator[str]:
    if not place_key(place.code):
        yield _("A code needs a letter or a digit.")
    if max(map(len, [place.code, *place.aliases])) > limits.MAX_CODE_LENGTH:
        yield _("A code or alias has at most %d characters.") % limits.MAX_CODE_LENGTH
    if len(place.name) > limits.MAX_NAME_LENGTH:
        yield _("A name has at most %d characters.") % limits.MAX_NAME_LENGTH
    if len(place.aliases) > limits.MAX_ALIASES:
        yield _("A place has at most %d aliases.") % limits.MAX_ALIASES
    if not math.hypot(*place.point) <= limits.MAX_METRES:
        yield _("A position is at most %s metres from zero.") % f"{limits.MAX_METRES:,}"
    if abs(place.level) > limits.MAX_LEVEL:
        yield _("A level lies between -%(most)d and %(most)d.") % {"most": limits.MAX_LEVEL}
    if len(place.zone) > limits.MAX_ZONE_LENGTH:
        yield _("A zone’s name has at most %d characters.") % limits.MAX_ZONE_LENGTH
    if place.capacity is not None and not 1 <= place.capacity <= limits.MAX_CAPACITY:
        yield _("A place holds from 1 to %s people.") % f"{limits.MAX_CAPACITY:,}"


def corridor_faults(corridor: DraftCorridor) -> Iterator[str]:
    if corridor.origin == corridor.destination:
        yield _("A corridor needs two different places.")
    if not (corridor.walkable or corridor.drive):
        yield _("A corridor that may not be walked needs a time for a kind of vehicle.")
    times = corridor.seconds, *corridor.drive.values()
    if not all(1 <= seconds <= limits.MAX_CORRIDOR_SECONDS for seconds in times):
        yield _("A corridor takes from 1 to %s seconds.") % f"{limits.MAX_CORRIDOR_SECONDS:,}"


def _size_faults(places: int, corridors: int) -> Iterator[str]:
    if places > limits.MAX_PLACES:
        yield _("The layout has more places than the limit of %s.") % f"{limits.MAX_PLACES:,}"
    if corridors > limits.MAX_CORRIDORS:
        yield _("The layout has more corridors than the limit of %s.") % f"{limits.MAX_CORRIDORS:,}"
