"""Importing a long file in the background. Running it again, as after a crash, is harmless."""

import time
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from airports import clock
from airports.core.errors import Conflict
from airports.files import ImportResult, importers, run
from airports.imports.uploads import KEPT_FOR, reading_of
from airports.models import Upload
from airports.transactions import background

# A file with more rows than this is imported in the background.
LONG_ROWS = 300
# With no sign of progress for this long, its task is taken to be lost.
LOST_AFTER = timedelta(minutes=2)
# The share of the time, in percent, that reading the file and preparing its rows take.
_READ, _PREPARED = 30, 85
_NOTE_EVERY_SECONDS = 0.5


def start(upload: Upload) -> None:
    waiting = Upload.objects.filter(pk=upload.pk, running_at=None, outcome="")
    if waiting.update(running_at=clock.now(), percent=0, failure=""):
        background.enqueue("airports.tasks.finish_import", upload.pk)


def restart_lost() -> None:
    """Send again the task of each import that has stalled, and give up one that keeps stalling."""
    failure = _("The import did not finish. Ask whoever runs the server.")
    too_old = _running().filter(created_at__lt=clock.now() - 2 * KEPT_FOR)
    too_old.update(running_at=None, failure=failure)
    for pk in (
        _running().filter(running_at__lt=clock.now() - LOST_AFTER).values_list("pk", flat=True)
    ):
        _running().filter(pk=pk).update(running_at=clock.now())
        background.enqueue("airports.tasks.finish_import", pk)


def finish(upload_id: int) -> None:
    """Save all of the file, or none of it and say why."""
    running = _running().filter(pk=upload_id)
    if (upload := running.select_related("airport", "user").first()) is None:
        return
    noted_at = 0.0

    def note(share: float) -> None:
        nonlocal noted_at
        if time.monotonic() - noted_at > _NOTE_EVERY_SECONDS:
            noted_at = time.monotonic()
            running.update(running_at=clock.now(), percent=_READ + share * (_PREPARED - _READ))

    def mark_saved(outcome: ImportResult) -> None:
        if not running.update(outcome=str(outcome), content=b"", running_at=None):
            raise Conflict("not_running", _("This import was stopped, or has been saved already."))

    importer, reading = importers()[upload.kind], reading_of(upload)
    reading.on_progress = note
    failure = _("Something went wrong here, and has been logged.")
    try:
        running.update(percent=5)
        with timezone.override(upload.airport.zone):
            parsed = run.preview(importer, reading)
            note(0)
            run.save(importer, reading, parsed, then=mark_saved)
        failure = str(next(iter(reading.errors), _("The file now needs an answer.")))
    finally:
        # This changes nothing if the import was saved, because it is then no longer running.
        running.update(running_at=None, failure=failure)


def _running() -> QuerySet[Upload]:
    return Upload.objects.filter(running_at__isnull=False)
