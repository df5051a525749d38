"""The passenger's page and its buttons. It shows no name or need, in case the link is lost."""

from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import wraps

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from airports import clock
from airports.core.errors import Conflict
from airports.queries.transport import transport_of
from dispatch.intake.services.in_person import report_here
from dispatch.link.keys import passenger_for, read_key
from dispatch.link.limits import seconds_to_wait
from dispatch.models import Alert, Escort, Passenger
from dispatch.queries.progress import PassengerProgress, Stage, freshness_of, progress_of
from dispatch.queries.stages import stages_of
from dispatch.services.alerts import raise_alert
from dispatch.services.duty import true_time
from dispatch.services.journey_reading import lounge_of

# A tap at home the night before must not send an escort.
EARLIEST_HERE = timedelta(hours=6)
# The page asks for a new press after this long without a connection.
OLDEST_PRESS = timedelta(hours=1)

LinkView = Callable[[HttpRequest, Passenger, str], HttpResponse]


def by_key(view: LinkView) -> Callable[..., HttpResponse]:
    """Pass the link's passenger to the view. Wrong and ended links get the same 404."""

    # The key is the only credential and cookies are ignored, so CSRF does not apply.
    @csrf_exempt
    @wraps(view)
    def opened(request: HttpRequest, key: str) -> HttpResponse:
        link_key = read_key(key)
        if wait := seconds_to_wait(request, link_key):
            response = render(request, "link/too_often.html", status=429)
            response["Retry-After"] = wait
        elif passenger := link_key and passenger_for(link_key):
            timezone.activate(passenger.airport.zone)
            response = view(request, passenger, key)
        else:
            response = render(request, "link/ended.html", status=404)
        response["Referrer-Policy"] = "no-referrer"
        response["X-Robots-Tag"] = "noindex, nofollow, noarchive"
        return response

    return opened


@require_safe
@by_key
def page(request: HttpRequest, passenger: Passenger, key: str) -> HttpResponse:
    freshness = freshness_of(passenger.airport)
    if request.GET.get("seen") == freshness.stamp:
        return HttpResponse(status=204)
    progress = _progress(passenger)
    # A plain walk from the meeting place to the gate needs no list.
    has_stages = transport_of(passenger.airport) or lounge_of(passenger.airport, passenger)
    stages = stages_of(passenger) if has_stages and progress.stage != Stage.FLIGHT_OFF else []
    context = {
        "stages": stages,
        "next_stage": next((stage for stage in stages if not stage.is_done), None),
        "key": key,
        "freshness": freshness,
        "progress": progress,
        "job": progress.job,
        "flight": passenger.outbound,
        "escorts": [_given_name(escort) for escort in progress.escorts],
        "on_the_way": [_given_name(escort) for escort in progress.on_the_way],
        "arrived": [_given_name(escort) for escort in progress.arrived],
        "now": clock.now().timestamp(),
        "may_say_here": _may_say_here(progress),
        "airport_name": passenger.airport.name,
    }
    return render(request, "link/link.html", context)


@require_POST
@by_key
def here(request: HttpRequest, passenger: Passenger, key: str) -> HttpResponse:
    if _may_say_here(_progress(passenger)):
        # If the journey ended this moment, the page says so.
        with suppress(Conflict):
            earliest = max(passenger.notified_at, clock.now() - OLDEST_PRESS)
            report_here(passenger.airport, passenger, at=true_time(_pressed_at(request), earliest))
    return redirect("link", key)


@require_POST
@by_key
def call_for_help(request: HttpRequest, passenger: Passenger, key: str) -> HttpResponse:
    progress = _progress(passenger)
    # A press may arrive late or twice. Ignore it if a call was cleared after it was made.
    answered = Alert.objects.filter(
        kind=Alert.Kind.PASSENGER_HELP,
        job__passenger=passenger,
        cleared_at__gt=_pressed_at(request),
    )
    if progress.job and not progress.called_for_help and not answered.exists():
        raise_alert(passenger.airport, Alert.Kind.PASSENGER_HELP, job=progress.job)
    return redirect("link", key)


def _pressed_at(request: HttpRequest) -> datetime:
    """Return the time that the page's script gives. Without one, the press is new."""
    try:
        return datetime.fromtimestamp(float(request.POST["at"]), UTC)
    except (KeyError, ValueError, OverflowError, OSError):
        return clock.now()


def _progress(passenger: Passenger) -> PassengerProgress:
    return progress_of(Passenger.objects.filter(pk=passenger.pk))[0]


def _may_say_here(progress: PassengerProgress) -> bool:
    passenger = progress.passenger
    if passenger.outbound and passenger.may_turn_up_stranded:
        return passenger.outbound.best_time < clock.now() + EARLIEST_HERE
    due_at = progress.job and progress.job.due_at
    return progress.stage == Stage.BOOKED and bool(due_at and due_at < clock.now() + EARLIEST_HERE)


def _given_name(escort: Escort) -> str:
    """Return Eve for both "Eve Example" and "Example, Eve"."""
    return next(iter(escort.name.rpartition(",")[2].split()), escort.name)
