"""Runs studies, one round of trials at a time. Every task is safe to repeat or to lose."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any, TypeVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import OperationalError, transaction
from django.db.models import F, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from airports import clock
from airports.transactions import background
from reports.models import Study, Trial
from reports.staffing import steps
from reports.staffing.child_process import ChildProcess
from reports.staffing.questions import search_for
from reports.staffing.search import OnProgress, ignore_progress

logger = logging.getLogger(__name__)

T = TypeVar("T")
ADVANCE = "reports.staffing.tasks.advance_study"
RUN_TRIAL = "reports.staffing.tasks.run_trial"
HEARTBEAT_SECONDS = 2
LOST_AFTER = timedelta(minutes=3)
MOST_ATTEMPTS = 3

child_process = ChildProcess()


class StudyEnded(Exception):
    """The study was cancelled, or failed elsewhere, while this trial ran."""


def advance(study_id: int) -> None:
    """Once a round's trials are all in, start the next round or write the findings."""
    trials = Trial.objects.filter(study=study_id)
    if trials.filter(reading__isnull=True).exists():
        return
    study = Study.objects.unfinished().select_related("airport").filter(pk=study_id).first()
    rows = list(trials.values_list("setting", "reading"))
    if study is None or any(reading is None for _setting, reading in rows):
        return
    with _failing_the_study(study_id):
        start = {}
        if study.search is None:
            search = search_for(study)
            study.search = search.as_json()
            start = {"search": study.search, "expected_trials": search.expected_trials()}
        next_round = _compute(
            steps.next_round, study.kind, study.search, rows, progress=ignore_progress
        )
        with transaction.atomic():
            # Two tasks may have worked out this round. The row lock lets only the first save it.
            live = Study.objects.unfinished().filter(pk=study_id)
            if not live.update(state=Study.State.RUNNING) or trials.count() != len(rows):
                return
            if next_round.findings is not None:
                end(study_id, Study.State.DONE, findings=next_round.findings, progress=1)
                return
            if start:
                live.update(**start)
            for trial in Trial.objects.bulk_create(
                Trial(study=study, number=number, setting=setting)
                for number, setting in enumerate(next_round.trials, len(rows))
            ):
                background.enqueue(RUN_TRIAL, trial.pk)


def run_trial(trial_id: int) -> None:
    if (
        not _unclaimed()
        .filter(pk=trial_id)
        .update(heard_at=clock.now(), attempts=F("attempts") + 1)
    ):
        return
    own = Trial.objects.filter(pk=trial_id)
    if (trial := own.select_related("study").first()) is None:
        return
    study, last_beat = trial.study, time.monotonic()

    def heartbeat(share: float) -> None:
        nonlocal last_beat
        if time.monotonic() - last_beat >= HEARTBEAT_SECONDS:
            last_beat = time.monotonic()
            if not own.update(progress=share, heard_at=clock.now()):
                raise StudyEnded
            _note_progress(study)

    with _failing_the_study(study.pk):
        if trial.attempts > MOST_ATTEMPTS:
            raise ValidationError(_("Its worker stopped again and again. It may lack memory."))
        reading = _compute(
            steps.run_trial, study.kind, study.search, trial.setting, progress=heartbeat
        )
        own.update(reading=reading, progress=1)
        _note_progress(study)
        background.enqueue(ADVANCE, study.pk)


def sweep() -> None:
    """Send again whatever a lost task or a dead worker left undone."""
    studies = list(Study.objects.unfinished().values_list("pk", flat=True))
    for study_id in studies:
        background.enqueue(ADVANCE, study_id)
    for trial_id in _unclaimed().values_list("pk", flat=True):
        background.enqueue(RUN_TRIAL, trial_id)
    if not studies:
        child_process.stop()


def end(study_id: int, state: Study.State, **values: Any) -> bool:
    """End a study unless it has ended. Its running trials stop at their next heartbeat."""
    with transaction.atomic():
        live = Study.objects.unfinished().filter(pk=study_id)
        ended = live.update(state=state, finished_at=clock.now(), search=None, **values)
        Trial.objects.filter(study=study_id).delete()
    return bool(ended)


def _unclaimed() -> QuerySet[Trial]:
    return Trial.objects.filter(
        Q(heard_at=None) | Q(heard_at__lt=clock.now() - LOST_AFTER), reading__isnull=True
    )


def _note_progress(study: Study) -> None:
    trials = Trial.objects.filter(study=study)
    done = trials.aggregate(done=Sum("progress"))["done"] or 0
    # A search may need more rounds than it expected, so the bar stays short of its end.
    share = 0.97 * done / max(study.expected_trials, trials.count())
    Study.objects.unfinished().filter(pk=study.pk, progress__lt=share).update(progress=share)


def _compute(function: Callable[..., T], *args: Any, progress: OnProgress) -> T:
    if settings.CELERY_BROKER_URL:
        return function(*args, progress)
    return child_process.call(function, *args, progress=progress)


@contextmanager
def _failing_the_study(study_id: int) -> Iterator[None]:
    """Turn a fault into a failed study, so that it is shown and not tried for ever."""
    try:
        yield
    except StudyEnded:
        pass
    except OperationalError:
        raise  # The database is busy or away: the sweep will try again.
    except ValidationError as error:
        end(study_id, Study.State.FAILED, failure=" ".join(error.messages))
    except Exception:
        logger.exception("Study %s failed", study_id)
        failure = _("The simulation broke down. The server’s log has the details.")
        end(study_id, Study.State.FAILED, failure=failure)
