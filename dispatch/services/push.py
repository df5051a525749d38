"""Subscribing a phone to Web Push, and what a push can say."""

import re
from fnmatch import fnmatchcase

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from airports.core.errors import Conflict
from dispatch.models import Escort, PushSubscription

# Stricter than a URL parser, so that no two parsers can disagree about the host.
_ENDPOINT = re.compile(r"(?P<origin>https?://[a-z0-9.-]+(:[0-9]+)?)/[!-~]*")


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
