"""Tasks say "bring this up to date", so losing, repeating or reordering them does no harm."""

from typing import Any

from celery import shared_task
from celery.signals import worker_init
from django.db.models import F, Q, QuerySet

from airports import clock
from airports.models import Airport, Heartbeat, Revision
from airports.transactions import background
from dispatch.live.locks import planner_lock
from dispatch.live.update import OUTLOOK_PAUSE, update
from dispatch.planner import warm_up
from dispatch.services import timeouts


@worker_init.connect
def _compile_before_the_first_job(**kwargs: Any) -> None:
    warm_up()


@shared_task
def update_plan(airport_id: int, revision: int | None = None) -> None:
    """Update an airport's plan, unless it has this minute and this revision in it already.

    In a burst of changes, the first task plans all of them, and the other tasks do nothing.
    """
    with planner_lock(airport_id) as acquired:
        if not (acquired and _out_of_date(revision).filter(pk=airport_id).exists()):
            return
        update(airport_id)
    # A change that came in meanwhile may have found the lock taken, and counts on this.
    missed = Revision.objects.filter(
        airport=airport_id, urgent__gt=F("airport__flowstate__revision")
    )
    for urgent in missed.values_list("urgent", flat=True):
        background.enqueue("dispatch.tasks.update_plan", airport_id, urgent)


@shared_task
def sweep() -> None:
    """Start each minute's updates, those for changes that were not urgent, and any lost ones."""
    background.at_each(Airport.objects.filter(dispatching=True), timeouts.catch_unanswered)
    for airport_id, revision in _out_of_date().values_list("pk", "revision__number"):
        background.enqueue("dispatch.tasks.update_plan", airport_id, revision)
    Heartbeat.objects.update_or_create(pk=1, defaults={"at": clock.now()})


@shared_task
def tidy_up() -> None:
    background.at_each(Airport.objects.filter(dispatching=True), timeouts.tidy_up)


def _out_of_date(revision: int | None = None) -> QuerySet[Airport]:
    now = clock.now()
    old_outlook = Q(flowstate__outlook_at__lt=F("flowstate__updated_at")) & Q(
        flowstate__outlook_at__lte=now - OUTLOOK_PAUSE
    )
    return Airport.objects.filter(
        Q(flowstate__updated_at=None)
        | Q(flowstate__updated_at__lt=now.replace(second=0))
        | Q(flowstate__revision__lt=F("revision__number") if revision is None else revision)
        | old_outlook,
        dispatching=True,
    )
