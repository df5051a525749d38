"""Who is to be told of what by Web Push. The sending is done by a task, on a queue of its own."""

import re
from fnmatch import fnmatchcase

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from airports.core.errors import Conflict
from airports.models import User
from airports.transactions import background
from dispatch.models import Escort, Job, PushSubscription

# Stricter than a URL parser, so that no two parsers can disagree about the host.
_ENDPOINT = re.compile(r"(?P<origin>https?://[a-z0-9.-]+(:[0-9]+)?)/[!-~]*")
_WORTH_A_PUSH = {"origin_id", "destination_id", "due_at"}


class News(models.TextChoices):
    """All that a message can say. It passes through a third party, and shows on a locked phone."""

    OFFERED = "offered", _("New job")
    CHANGED = "changed", _("Your job has changed")
    TAKEN_BACK = "taken_back", _("Your job was taken back")


def is_configured() -> bool:
    return bool(settings.PUSH_CONTACT)


def is_known_service(endpoint: str) -> bool:
    found = _ENDPOINT.fullmatch(endpoint)
    return found is not None and any(
        fnmatchcase(found["origin"], service) for service in settings.PUSH_SERVICES
    )


def subscribe(escort: Escort, endpoint: str, *, p256dh: str, auth: str) -> None:
    """Send the escort's news to this phone alone, and nobody else's."""
    if not is_configured():
        raise Conflict("push_off", str(_("Web Push is not set up on this server.")))
    if not is_known_service(endpoint):
        raise ValidationError({"endpoint": _("This is not the address of a known push service.")})
    with transaction.atomic():
        PushSubscription.objects.filter(endpoint=endpoint).exclude(escort=escort).delete()
        PushSubscription.objects.update_or_create(
            escort=escort, defaults={"endpoint": endpoint, "p256dh": p256dh, "auth": auth}
        )


def unsubscribe(escort: Escort) -> None:
    PushSubscription.objects.filter(escort=escort).delete()


def tell(escort: Escort, news: News, *, by: User | None = None) -> None:
    """Push the news after the commit, unless it is the escort's own doing."""
    if is_configured() and escort.user_id not in (None, by and by.pk):
        background.enqueue("dispatch.phone.tasks.send_push", escort.pk, news.value)


def tell_of_changes(job: Job, fields: set[str]) -> None:
    """Tell a job's escorts if these changed fields send them elsewhere or move their deadline."""
    if is_configured() and fields & _WORTH_A_PUSH:
        for assignment in job.assignments.filter(ended_at=None).select_related("escort"):
            tell(assignment.escort, News.CHANGED)
