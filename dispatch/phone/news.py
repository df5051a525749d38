"""Which events are pushed to which escorts. A task does the sending, on a queue of its own."""

from collections.abc import Iterable

from django.db.models import F, QuerySet

from airports.models import User
from airports.transactions import background
from dispatch.models import Assignment, Escort, Event, Job
from dispatch.rules import facts
from dispatch.rules.jobs import Why
from dispatch.services.push import News, is_configured

_WORTH_A_PUSH = {"origin", "destination", "set_down", "due_at"}


def tell_of_events(events: Iterable[Event]) -> None:
    if not is_configured():
        return
    changed_jobs = []
    for event in events:
        match event.fact:
            case facts.Offered() if event.escort:
                tell(event.escort, News.OFFERED)
            case facts.Added() if event.escort:
                tell(event.escort, News.CHANGED)
            case facts.TakenBack() if event.escort:
                tell(event.escort, News.TAKEN_BACK, by=event.actor)
            case facts.Withdrawn(why=Why.RELIEVED | Why.BOARDING):
                done = Assignment.objects.filter(job=event.job, state=Assignment.State.DONE)
                team = done.filter(leg=F("job__legs_done"))
                _tell_team(team, News.TAKEN_BACK, by=event.actor)
            case facts.Changed(why=why, changes=changes) if why != Why.HAPPENED:
                if changes.keys() & _WORTH_A_PUSH:
                    changed_jobs.append(event.job_id)
    if changed_jobs:
        _tell_team(Assignment.objects.open().filter(job__in=changed_jobs), News.CHANGED)


def tell(escort: Escort, news: News, *, by: User | None = None) -> None:
    """Push the news after the commit, unless it is the escort's own doing."""
    if is_configured() and escort.user_id not in (None, by and by.pk):
        background.enqueue("dispatch.phone.tasks.send_push", escort.pk, news.value)


def tell_of_changes(job: Job, fields: set[str]) -> None:
    """Tell a job's escorts if these changed fields matter to them. Kept for release 1's callers."""
    if {name.removesuffix("_id") for name in fields} & _WORTH_A_PUSH:
        _tell_team(job.assignments.filter(ended_at=None), News.CHANGED)


def _tell_team(team: QuerySet[Assignment], news: News, by: User | None = None) -> None:
    for assignment in team.select_related("escort"):
        tell(assignment.escort, news, by=by)
