"""The planner's reasons, in plain words."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext, gettext_noop, ngettext

from dispatch.planner.plan import Reason

# Why this escort has the job. Each follows a phrase that says where the escort is free.
CHOICES = {
    "in_time": gettext_noop("can be there in time"),
    "nearest": gettext_noop("nobody can be there sooner"),
    "nearest_lacks_skill": gettext_noop("the nearest escort lacks a skill that the job needs"),
    "nearest_forbidden": gettext_noop("the nearest escort has been ruled out for this job"),
    "nearest_in_other_zone": gettext_noop("the nearest escort works in another zone"),
    "nearest_off_soon": gettext_noop("the nearest escort has a break or the end of a shift coming"),
    "nearest_on_tighter_job": gettext_noop("the nearest escort is needed for a tighter flight"),
    "nearest_on_other_job": gettext_noop("the nearest escort is needed for another passenger"),
    "nearest_held_back": gettext_noop("the nearest escort is kept for passengers still to come"),
    "already_on_the_way": gettext_noop("already on the way, and a swap would gain little"),
}

SENTENCES = {
    # Why an escort has another kind of order, or none.
    "pinned": gettext_noop("Pinned by a dispatcher."),
    "break_due": gettext_noop("The break must start soon."),
    "break_in_lull": gettext_noop("It is quiet enough for a break."),
    "standby": gettext_noop("Passengers are likely to ask for help near %(place)s."),
    "awaiting_partner": gettext_noop("Kept for a two-escort job until the other escort is free."),
    "meets_at_handover": gettext_noop(
        "A passenger is being brought to %(place)s, to go on from there."
    ),
    "on_the_way": gettext_noop("Joins a trip that is under way."),
    "not_needed": gettext_noop("No job needs this escort yet."),
    # Why a job is late or unassigned.
    "no_route": gettext_noop("The layout has no way from %(place)s to %(to)s."),
    "cut_off": gettext_noop("The layout has no way to %(place)s from where the escorts are."),
    "flight_too_soon": gettext_noop(
        "The trip takes %(minutes)s min, which is too long to make the flight."
    ),
    "too_few_on_duty": gettext_noop("Too few escorts are on duty: the job needs %(needed)s."),
    "no_skill": gettext_noop(
        "Too few escorts on duty have the skills: the job needs %(needed)s with %(skills)s."
    ),
    "all_forbidden": gettext_noop("The escorts who could do it have been ruled out for this job."),
    "shifts_or_breaks": gettext_noop(
        "The escorts who could do it must first take a break, or their shifts end too soon."
    ),
    "pinned_escort_late": gettext_noop("The pinned escort cannot be there sooner."),
    "others_first": gettext_noop("The escorts who could come sooner are needed elsewhere first."),
    "all_busy": gettext_noop("Escorts are busy: the best placed is free in %(minutes)s min."),
    "too_far": gettext_noop("The nearest free escort is %(minutes)s min away."),
    "other_zones": gettext_noop("The escorts who could do it may not leave their zones."),
    "no_mode": gettext_noop(
        "No escort or vehicle on duty can take this passenger from %(place)s to %(to)s."
    ),
    "handover_closed": gettext_noop(
        "The way from %(place)s to %(to)s needs a handover place, and none is open with room."
    ),
    "others_on_trip": gettext_noop("The trip has stops for other passengers first."),
    "legs_in_turn": gettext_noop(
        "The way needs a handover, and the next escort is not free at once."
    ),
}

# The parts of the reason "way": why a passenger rides, and why by a handover place.
RIDES = {
    "pinned": gettext_noop(
        "Goes by %(vehicle)s, whose driver is pinned to this job or has arrived."
    ),
    "only_way": gettext_noop("Goes by %(vehicle)s, because no escort on foot can do it."),
    "sooner": gettext_noop("Goes by %(vehicle)s, to arrive %(minutes)s min sooner than on foot."),
    "frees_escort": gettext_noop(
        "Goes by %(vehicle)s, which frees an escort on foot for %(minutes)s min."
    ),
}
HANDOVERS = {
    "early": gettext_noop("Is early, so waits at %(place)s and is fetched in time to board."),
    "border": gettext_noop("Is handed over at %(place)s, because the way leads into another zone."),
    "only_way": gettext_noop("Is handed over at %(place)s, because nobody can go all the way."),
    "frees_vehicle": gettext_noop(
        "Is handed over at %(place)s, which frees the vehicle sooner for other passengers."
    ),
    "for_vehicle": gettext_noop(
        "Is handed over at %(place)s to ride on from there, which frees the escort sooner."
    ),
}

# The values of a reason that are codes of places.
PLACE_VALUES = ("place", "to")


def describe(reason: Reason, **labels: str) -> str:
    """Return a sentence for a reason, or nothing for a code that this version does not know.

    `labels` are shown for the places' codes, by the names in `PLACE_VALUES`.
    """
    code, values = reason.code, {**reason.values, **labels}
    if code == "way":
        return " ".join(_way(values))
    if code in CHOICES:
        if values["free_in"]:
            sentence = gettext("Free at %(place)s in %(free_in)s min, %(walk)s min away; %(why)s.")
        else:
            sentence = gettext("Free at %(place)s, %(walk)s min away; %(why)s.")
        return sentence % {**values, "why": gettext(CHOICES[code])}
    return gettext(SENTENCES[code]) % values if code in SENTENCES else ""


def _way(values: Mapping[str, Any]) -> Iterator[str]:
    for sentences, key in ((RIDES, "ride"), (HANDOVERS, "via")):
        if sentence := sentences.get(values.get(key, "")):
            yield gettext(sentence) % values
    if others := values.get("others"):
        yield (
            ngettext(
                "Travels with %d other passenger.", "Travels with %d other passengers.", others
            )
            % others
        )
