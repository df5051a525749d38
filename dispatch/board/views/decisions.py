"""Overruling the plan: a GET shows what an action would do, and a POST to the same page does it."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_safe

from airports import clock
from airports.core.text import Text
from airports.models import Airport, Place, User
from airports.web.access import DISPATCHERS, AirportRequest, for_roles
from dispatch.board.candidates import candidates_for
from dispatch.board.forms import DecisionForm, PassengerHandOverForm, VersionForm
from dispatch.board.trips import planned_stops
from dispatch.board.views.replies import choice_dialog, cleaned, dialog, done, explaining_refusals
from dispatch.live.preview import Action, Effect, Outcome, outcome_of, outcome_of_handover
from dispatch.models import Directive, Job
from dispatch.services import directives, handovers, jobs, passengers

MOST_CANDIDATES = 7
MOST_EFFECTS = 8


class Decision(NamedTuple):
    service: Callable[..., None]
    question: Text
    answer: Text
    outcome: Text


def _cancel(airport: Airport, job: Job, *, by: User, version: int) -> None:
    passengers.cancel_passenger(airport, job.passenger, by=by, version=version)


DECISIONS = {
    Action.PIN: Decision(
        directives.pin,
        _("Give this job to %(escort)s?"),
        _("Assign and pin"),
        _("Pinned to %(escort)s."),
    ),
    Action.FORBID: Decision(
        directives.forbid,
        _("Keep %(escort)s off this job?"),
        _("Rule out"),
        _("%(escort)s is ruled out."),
    ),
    Action.LIFT: Decision(
        directives.lift,
        _("Let the plan decide about %(escort)s again?"),
        _("Lift"),
        _("Left to the plan again."),
    ),
    Action.UNASSIGN: Decision(
        directives.unassign,
        _("Take this job back and find someone else?"),
        _("Unassign"),
        _("Taken back. The plan looks for someone else."),
    ),
    Action.PRIORITY: Decision(
        directives.set_priority,
        _("Set the priority to “%(priority)s”?"),
        _("Set priority"),
        _("The priority is now “%(priority)s”."),
    ),
    Action.CANCEL: Decision(
        _cancel,
        _("Cancel the rest of this journey?"),
        _("Cancel the journey"),
        _("The journey is cancelled."),
    ),
}


@require_safe
@for_roles(*DISPATCHERS)
@explaining_refusals
def choose_escort(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    job = get_object_or_404(airport.jobs, pk=pk)
    jobs.reread(job, cleaned(VersionForm(request.GET))["version"])
    name = request.GET.get("name", "").strip()
    found = candidates_for(airport, job, name)
    return choice_dialog(
        request,
        "candidates",
        job=job,
        name=name,
        candidates=found[:MOST_CANDIDATES],
        more=len(found[MOST_CANDIDATES:]),
        ruled_out=job.directives.filter(kind=Directive.Kind.FORBID).values_list(
            "escort", flat=True
        ),
    )


@require_http_methods(["GET", "POST"])
@for_roles(*DISPATCHERS)
@explaining_refusals
def decide(request: AirportRequest, airport: Airport, pk: int, action: str) -> HttpResponse:
    if action not in Action.values:
        raise Http404
    job, decision = get_object_or_404(airport.jobs, pk=pk), DECISIONS[Action(action)]
    form = DecisionForm(request.POST or request.GET, airport, Action(action))
    values = dict(cleaned(form))
    version, has_arrived = values.pop("version"), values.pop("has_arrived", None)
    words = {
        "escort": values.get("escort"),
        "priority": Job.Priority(values.get("priority", 0)).label,
    }
    if request.method == "POST":
        seen = {"has_arrived": has_arrived} if action == Action.PIN else {}
        decision.service(airport, job, by=request.user, version=version, **values, **seen)
        return done(decision.outcome % words)
    jobs.reread(job, version)
    displaced = []
    if action == Action.PIN:
        displaced = directives.displaced_by_pin(job, values["escort"])
        seen = {"has_arrived": directives.is_at_another_job(job, values["escort"])}
        form = DecisionForm(request.GET.dict() | seen, airport, Action.PIN)
    return dialog(
        request,
        "preview",
        job=job,
        form=form,
        action=action,
        displaced=displaced,
        is_relief=action == Action.UNASSIGN and job.state == Job.State.ATTENDING,
        question=decision.question % words,
        answer=decision.answer,
        escort=values.get("escort"),
        **_effects(airport, job, outcome_of(airport, job, Action(action), **values)),
    )


@require_http_methods(["GET", "POST"])
@for_roles(*DISPATCHERS)
@explaining_refusals
def hand_over(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    """Hand over one passenger. The preview is shown again for each place that is chosen."""
    job, data = get_object_or_404(airport.jobs, pk=pk), (request.POST or request.GET).dict()
    if request.method == "GET" and "place" not in data:
        data["place"] = str(_nearest_place(airport, job).pk)
    form = PassengerHandOverForm(data, airport)
    values = cleaned(form)
    if request.method == "POST":
        directives.hand_over(airport, job, by=request.user, **values)
        return done(_("Handed over at %s. Another escort is being found.") % values["place"].label)
    return dialog(
        request,
        "preview",
        job=job,
        form=form,
        action="hand-over",
        question=_("Hand this passenger over to another escort?"),
        answer=_("Hand over"),
        escort=values["escort"],
        **_effects(airport, job, outcome_of_handover(airport, job, by=request.user, **values)),
    )


def _nearest_place(airport: Airport, job: Job) -> Place:
    """Return where a passenger should be by now or, if that is the end, where the leg began."""
    if job.state != Job.State.UNDERWAY:
        return job.origin
    place = handovers.meeting_place(airport, job, clock.now())
    return job.origin if place.pk == job.destination_id else place


def _effects(airport: Airport, job: Job, outcome: Outcome) -> dict[str, Any]:
    effects = outcome.effects
    shown = effects[:MOST_EFFECTS]
    affected = Job.objects.select_related("passenger", "flight", "origin").in_bulk(
        [effect.job for effect in shown]
    )
    others = [effect for effect in effects if effect.job != job.pk]
    longer = [each for each in others if each.after is None or (each.extra_seconds or 0) > 0]
    return {
        "stops": planned_stops(airport, outcome.stops),
        "effects": [
            {
                "job": affected[effect.job],
                "before": _wait(effect, effect.before),
                "after": _wait(effect, effect.after),
                "misses_flight": effect.misses_flight and effect.after is not None,
                "missed_before": effect.missed_before,
            }
            for effect in shown
        ],
        "more": len(effects) - len(shown),
        "longer": len(longer),
        "shorter": len(others) - len(longer),
        "missing": sum(each.newly_misses_flight and each.after is not None for each in effects),
        "unserved": sum(each.after is None and each.before is not None for each in effects),
    }


def _wait(effect: Effect, pickup_at: datetime | None) -> int | None:
    if pickup_at is None:
        return None
    return round(max((pickup_at - effect.ready_at).total_seconds(), 0) / 60)
