"""`/metrics`, for Prometheus. Each figure is read when asked for, so every process agrees."""

from collections.abc import Iterator

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from airports import clock
from airports.models import Airport
from airports.transactions import background
from dispatch.board.concerns import ConcernKind
from dispatch.board.data import read_board
from dispatch.models import Job

_GAUGES = {
    "plan_age_seconds": "Time since the last finished update.",
    "update_seconds": "How long the last update took.",
    "changes_unplanned": "Changes that the plan has not taken in yet.",
    "jobs_waiting": "Jobs that are ready and not picked up.",
    "jobs_at_risk": "Jobs that the board lists for having no escort, or for a target or a flight.",
    "escorts_on_duty": "Escorts who are signed in.",
    "alerts_open": "Alerts that no dispatcher has cleared.",
}
_RISKS = (ConcernKind.UNASSIGNED, ConcernKind.TARGET, ConcernKind.FLIGHT)


@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.METRICS_TOKEN:
        raise Http404
    given = request.headers.get("Authorization", "")
    if not constant_time_compare(given, f"Bearer {settings.METRICS_TOKEN}"):
        return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
    registry = CollectorRegistry()
    registry.register(Gauges())
    return HttpResponse(generate_latest(registry), CONTENT_TYPE_LATEST)


class Gauges(Collector):
    def collect(self) -> Iterator[GaugeMetricFamily]:
        gauges = {
            name: GaugeMetricFamily(f"escortops_{name}", meaning, labels=["airport"])
            for name, meaning in _GAUGES.items()
        }
        for airport in Airport.objects.filter(dispatching=True):
            for name, value in _gauge_values(airport).items():
                gauges[name].add_metric([airport.code], value)
        yield from gauges.values()
        depth = GaugeMetricFamily("escortops_queue_depth", "Tasks waiting.", labels=["queue"])
        for queue, waiting in background.queue_depths().items():
            depth.add_metric([queue], waiting)
        yield depth


def _gauge_values(airport: Airport) -> dict[str, float]:
    now, state = clock.now(), getattr(airport, "flowstate", None)
    waiting = airport.jobs.open().filter(state=Job.State.WAITING, ready_at__lte=now)
    concerns = read_board(airport, now, stale=state is None or state.stale).concerns
    return {
        "plan_age_seconds": state.age.total_seconds()
        if state and state.updated_at
        else float("inf"),
        "update_seconds": state.update_seconds if state else 0,
        "changes_unplanned": airport.revision.number - (max(state.revision, 0) if state else 0),
        "jobs_waiting": waiting.count(),
        "jobs_at_risk": sum(concern.kind in _RISKS for concern in concerns),
        "escorts_on_duty": airport.presences.filter(signed_out_at=None).count(),
        "alerts_open": airport.alerts.filter(cleared_at=None).count(),
    }
