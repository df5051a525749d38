"""An escort's shift as it is worked: signing in and out, breaks, and being heard from."""

from datetime import UTC, datetime, timedelta

from django.utils.translation import gettext as _

from airports import clock
from airports.core.errors import Conflict
from airports.models import Airport, Place, User
from airports.queries.terminal import terminal_of
from airports.transactions import time_limits
from airports.transactions.changes import changing
from dispatch.models import Alert, Break, Directive, Escort, Job, Presence, Shift
from dispatch.rules import facts
from dispatch.services import assignments, carrying, handovers, modes, positions, trips, vehicle_use
from dispatch.services.alerts import clear_alerts, raise_alert
from dispatch.services.events import record

EARLIEST_SIGN_IN = timedelta(hours=1)
UNPLANNED_BREAK = timedelta(minutes=15)
# The time of a phone's last call is saved only this often.
SEEN_PRECISION = timedelta(seconds=20)


def true_time(at: datetime | None, not_before: datetime) -> datetime:
    """Return a tap's time, limited to between `not_before` and now, because phone clocks drift."""
    now = clock.now()
    if at is None:
        return now
    # In UTC, because sums on a local time go wrong when the clocks change.
    return min(max(at.astimezone(UTC).replace(microsecond=0), not_before), now)


def coming_shift(escort: Escort) -> Shift | None:
    """Return the escort's shift that is running, or else their next."""
    return escort.shifts.filter(absent=False, ends_at__gt=clock.now()).first()


def sign_in(
    airport: Airport,
    escort: Escort,
    *,
    by: User | None = None,
    at: datetime | None = None,
    place: Place | None = None,
    phone: bool = True,
) -> Presence:
    """Start the escort's shift. Without a `phone`, a dispatcher takes their steps for them."""
    with changing(airport):
        shift = coming_shift(escort)
        if not escort.active or shift is None or clock.now() < shift.starts_at - EARLIEST_SIGN_IN:
            raise Conflict("no_shift", _("No shift is on the roster now or within the hour."))
        if Escort.objects.suspended().filter(pk=escort.pk).exists():
            raise Conflict("suspended", _("The account of %s is suspended.") % escort)
        at = true_time(at, not_before=shift.starts_at - EARLIEST_SIGN_IN)
        if earlier := assignments.on_duty(escort):
            if earlier.shift_id == shift.pk:
                return earlier
            refuse_if_serving(escort)
            sign_out(earlier.shift, by=by, at=at, keep_pin=True)
        place = place or (earlier and earlier.place) or shift.place or terminal_of(airport).base
        if place is None:
            raise Conflict("no_layout", _("This airport has no layout yet."))
        presence = Presence.objects.filter(shift=shift).first() or Presence.objects.create(
            shift=shift, airport=airport, escort=escort, signed_in_at=at, place=place, place_at=at
        )
        vehicle_id = _rostered_vehicle(airport, shift, escort)
        place_id = modes.nearest_place_for(airport, modes.mode_of(airport, vehicle_id), place.pk)
        presence.amend(
            signed_out_at=None,
            vehicle_id=vehicle_id,
            last_seen_at=clock.now() if phone else None,
            **positions.standing_at(place_id, at),
        )
        record(facts.SignedIn(shift=shift.pk), escort=escort, by=by, at=at)
        if earlier:
            assignments.offer_pinned(airport, presence, by)
    return presence


def _rostered_vehicle(airport: Airport, shift: Shift, escort: Escort) -> int | None:
    """Return the id of the shift's vehicle or, if that cannot be had, alert the dispatcher."""
    if shift.vehicle and vehicle_use.why_unavailable(shift.vehicle, escort):
        raise_alert(airport, Alert.Kind.NO_VEHICLE, escort=escort)
        return None
    return shift.vehicle_id


def sign_out(
    shift: Shift, *, by: User | None = None, at: datetime | None = None, keep_pin: bool = False
) -> None:
    """End a shift that is being worked. Its jobs go to others, even those under way."""
    airport = shift.airport
    with changing(airport):
        presence = Presence.objects.filter(shift=shift, signed_out_at=None).first()
        if presence is None:
            return
        at = true_time(at, not_before=presence.signed_in_at)
        escort = presence.escort
        leave_trip(airport, presence, "signed_out", by, at)
        cut_break_short(presence, at, by)
        if not keep_pin:
            escort.directives.filter(kind=Directive.Kind.PIN).delete()
        presence.amend(signed_out_at=at, away="", **assignments.NOTHING_NEXT)
        clear_alerts(airport, escort=escort, kind__in=Presence.Away.values)
        record(facts.SignedOut(shift=shift.pk), escort=escort, by=by, at=at)


def hand_over(
    airport: Airport,
    escort: Escort,
    place: Place | None = None,
    *,
    by: User | None = None,
    at: datetime | None = None,
) -> None:
    """Pass on the trip of an escort who cannot go on, and give them no other until they can.

    Passengers wait for the next escort at `place`, or else where they should be by now.
    """
    with changing(airport):
        presence = presence_or_refuse(escort)
        at = true_time(at, not_before=presence.signed_in_at)
        leave_trip(airport, presence, "unable", by, at, place)
        escort.directives.filter(kind=Directive.Kind.PIN).delete()
        back_at_work(airport, presence, by)
        presence.amend(away=Presence.Away.UNABLE, **assignments.NOTHING_NEXT)
        raise_alert(airport, Alert.Kind.UNABLE, escort=escort, by=by, at=at)


def start_break(
    airport: Airport, escort: Escort, *, by: User | None = None, at: datetime | None = None
) -> None:
    """Start the next break of the shift, or a short one where none is left."""
    with changing(airport):
        presence = presence_or_refuse(escort)
        at = true_time(at, not_before=presence.signed_in_at)
        if presence.on_break(at):
            raise Conflict("on_break", _("This escort is already on a break."))
        refuse_if_serving(escort)
        leave_trip(airport, presence, "break", by, at)
        pause = presence.shift.breaks.filter(started_at=None).first() or Break(
            shift=presence.shift, earliest=at, latest=at, seconds=UNPLANNED_BREAK.seconds
        )
        pause.started_at, pause.ends_at = at, at + timedelta(seconds=pause.seconds)
        pause.save()
        ways = modes.ways_of(airport, presence)
        place_id, reached_at = positions.locate(presence, terminal_of(airport), at, ways)
        # What was left of the walk to the next turning is still to be walked afterwards.
        resting = positions.standing_at(place_id, pause.ends_at + (reached_at - at))
        presence.amend(break_until=pause.ends_at, **resting, **assignments.NOTHING_NEXT)
        back_at_work(airport, presence, by)
        record(facts.BreakStarted(until=pause.ends_at), escort=escort, by=by, at=at)


def end_break(
    airport: Airport, escort: Escort, *, by: User | None = None, at: datetime | None = None
) -> None:
    """Come back early. A break that runs its length ends by itself."""
    with changing(airport):
        presence = presence_or_refuse(escort)
        cut_break_short(presence, true_time(at, not_before=presence.signed_in_at), by)
        back_at_work(airport, presence, by)


def cut_break_short(presence: Presence, at: datetime, by: User | None) -> None:
    if presence.on_break(at):
        presence.shift.breaks.filter(started_at__lte=at, ends_at__gt=at).update(ends_at=at)
        presence.amend(break_until=None, place_at=at)
        record(facts.BreakEnded(), escort=presence.escort, by=by, at=at)


def report_position(
    airport: Airport,
    escort: Escort,
    place: Place | None,
    *,
    by: User | None = None,
    at: datetime | None = None,
) -> None:
    """“I am here”: put the escort at a place, or only make them available again."""
    with changing(airport):
        presence = presence_or_refuse(escort)
        at = true_time(at, not_before=presence.signed_in_at)
        if place is not None:
            leaves_at = presence.leaves_at and max(presence.leaves_at, at)
            mode = modes.mode_of(airport, presence.vehicle_id)
            place_id = modes.nearest_place_for(airport, mode, place.pk)
            presence.amend(place_id=place_id, place_at=at, leaves_at=leaves_at)
            _move_trip(airport, escort, place_id, at)
        back_at_work(airport, presence, by)
        since = escort.alerts.filter(kind=Alert.Kind.UNABLE, raised_at__gt=at)
        if place is None and not since.exists():
            make_available(airport, presence)
        record(facts.Located(place=presence.place_id), escort=escort, by=by, at=at)


def switch_to_radio(airport: Airport, escort: Escort, *, by: User | None = None) -> None:
    """Stop expecting anything of an escort's phone, until it next calls."""
    with changing(airport):
        presence = presence_or_refuse(escort)
        presence.amend(last_seen_at=None)
        back_at_work(airport, presence, by)
        record(facts.Located(place=presence.place_id, radio=True), escort=escort, by=by)


def call_for_help(
    airport: Airport, escort: Escort, *, by: User | None = None, at: datetime | None = None
) -> None:
    """Alert the dispatcher. A call is never refused, even from an escort who is off duty."""
    with changing(airport):
        presence = assignments.on_duty(escort)
        at = true_time(at, not_before=presence.signed_in_at) if presence else clock.now()
        held = assignments.aboard_with(escort) or assignments.all_held_by(escort)
        job = held[0].job if held else None
        raise_alert(airport, Alert.Kind.ESCORT_HELP, escort=escort, job=job, by=by, at=at)


def heard_from(airport: Airport, presence: Presence) -> None:
    """Note that the escort's phone has called. Most calls write nothing."""
    if presence.away == Presence.Away.SILENT:
        with changing(airport):
            presence.refresh_from_db()
            back_at_work(airport, presence, presence.escort.user)
    elif not _seen_lately(presence):
        with time_limits.optional_write():
            Presence.objects.filter(pk=presence.pk).update(last_seen_at=clock.now())


def back_at_work(airport: Airport, presence: Presence, by: User | None) -> None:
    """Any tap shows that an escort who was not answering can be given jobs again."""
    own_tap = by is not None and by.pk == presence.escort.user_id
    if (own_tap and not _seen_lately(presence)) or (presence.away and presence.last_seen_at):
        presence.amend(last_seen_at=clock.now())
    if presence.away in (Presence.Away.NOT_ACCEPTING, Presence.Away.SILENT):
        make_available(airport, presence)


def make_available(airport: Airport, presence: Presence) -> None:
    if presence.away:
        presence.amend(away="")
        clear_alerts(airport, escort=presence.escort, kind__in=Presence.Away.values)


def _seen_lately(presence: Presence) -> bool:
    seen_at = presence.last_seen_at
    return seen_at is not None and clock.now() - seen_at < SEEN_PRECISION


def presence_or_refuse(escort: Escort) -> Presence:
    if presence := assignments.on_duty(escort):
        return presence
    raise Conflict("off_duty", _("The shift has not been started."))


def _move_trip(airport: Airport, escort: Escort, place_id: int, at: datetime) -> None:
    held = assignments.all_held_by(escort)
    if not held or any(each.last_step_at > at for each in held):
        return
    for job in (each.job for each in held if each.job.state == Job.State.UNDERWAY):
        # If they are still at the pickup, the handling may not be over.
        has_stayed = place_id == job.last_place_id and job.last_place_at
        start = carrying.Position(place_id, max(at, has_stayed or at))
        job.amend(**carrying.setting_off(airport, start, job.destination_id))
    trips.note_place(airport, held[0].trip_id, place_id, at)


def refuse_if_serving(escort: Escort, since: datetime | None = None) -> None:
    for held in assignments.aboard_with(escort):
        if not since or held.last_step_at > since:
            message = _("%s is with a passenger. Finish that job or hand it over first.") % escort
            raise Conflict("with_passenger", message, {"job": held.job_id, "state": held.state})


def leave_trip(
    airport: Airport,
    presence: Presence,
    why: str,
    by: User | None,
    at: datetime,
    place: Place | None = None,
) -> None:
    """Take the escort's trip from them, with anyone aboard waiting at `place`."""
    if held := assignments.all_held_by(presence.escort):
        # A tap from before a pickup was not about that passenger.
        refuse_if_serving(presence.escort, since=at)
        handovers.hand_over_trip(airport, held, why, place, by, at)
        presence.refresh_from_db()
