"""Storing an uploaded file while its import is under review."""

from collections.abc import Mapping
from datetime import timedelta

from airports import clock
from airports.files import Reading
from airports.files.cells import tidy
from airports.models import Airport, Upload, User

KEPT_FOR = timedelta(hours=1)
# A new answer to one of these changes the headings, so the chosen columns are reset.
CHANGES_HEADINGS = ("sheet", "encoding")


def keep_upload(airport: Airport, user: User, kind: str, name: str, content: bytes) -> Upload:
    """Keep a file, in place of any of its kind that the user left unfinished."""
    airport.uploads.filter(user=user, kind=kind, running_at=None).delete()
    return airport.uploads.create(user=user, kind=kind, name=tidy(name), content=content)


def reading_of(upload: Upload) -> Reading:
    content = bytes(upload.content)
    return Reading(
        upload.airport, content, upload.name, upload.user, upload.answers, upload.mapping
    )


def amend_upload(upload: Upload, answers: Mapping[str, str], mapping: Mapping[str, str]) -> None:
    upload.answers |= answers
    upload.mapping = {} if answers.keys() & CHANGES_HEADINGS else upload.mapping | dict(mapping)
    upload.failure = ""
    upload.save(update_fields=["answers", "mapping", "failure"])


def erase_upload(upload: Upload) -> None:
    Upload.objects.filter(pk=upload.pk).delete()


def discard_upload(upload: Upload) -> bool:
    """Erase a file that has not been imported. Return False if its import was saved first."""
    unsaved = Upload.objects.filter(pk=upload.pk, outcome="")
    # If the import is being saved, this UPDATE waits for it and then checks `outcome` again.
    unsaved.update(running_at=None)
    unsaved.delete()
    return not Upload.objects.filter(pk=upload.pk).exists()


def erase_abandoned_uploads() -> None:
    Upload.objects.filter(created_at__lte=clock.now() - KEPT_FOR, running_at=None).delete()
