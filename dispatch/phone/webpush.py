"""Sends one Web Push message: encrypted for the phone, and signed as this server."""

import json
import logging

import pywebpush
import requests
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from django.conf import settings
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from py_vapid import Vapid
from py_vapid.utils import b64urlencode

from dispatch.models import PushSubscription
from dispatch.services.push import News, is_known_service

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS = 5
# How long a push service holds a message for a phone that is out of reach.
KEEP_SECONDS = 300
GONE = (404, 410)


def public_key() -> str:
    """Return what a browser takes as `applicationServerKey`."""
    point = _signer().public_key.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
    return b64urlencode(point)


def send(subscription: PushSubscription, news: News) -> None:
    """Send once, with no retry: an open app polls, and an unanswered offer goes to another."""
    # The list of services may have been narrowed since the phone subscribed.
    if not is_known_service(subscription.endpoint):
        return
    keys = {"p256dh": subscription.p256dh, "auth": subscription.auth}
    try:
        with requests.Session() as session:
            session.max_redirects = 0
            pywebpush.webpush(
                {"endpoint": subscription.endpoint, "keys": keys},
                json.dumps({"title": str(news.label), "body": _("Open EscortOps to see it.")}),
                vapid_private_key=_signer(),
                vapid_claims={"sub": settings.PUSH_CONTACT},
                # A message that is still held is replaced by the next of its topic.
                headers={"Urgency": "high", "Topic": "jobs"},
                ttl=KEEP_SECONDS,
                timeout=TIMEOUT_SECONDS,
                requests_session=session,
            )
    except (pywebpush.WebPushException, requests.RequestException) as error:
        status = getattr(error.response, "status_code", None)
        if status in GONE:
            PushSubscription.objects.filter(endpoint=subscription.endpoint).delete()
        else:
            # The error's own text would put the secret endpoint in the log.
            cause = status or type(error).__name__
            logger.warning("Web Push to escort %s failed: %s", subscription.pk, cause)


def _signer() -> Vapid:
    # Derived from the secret key, so there is no second secret to make, share and back up.
    secret = salted_hmac("dispatch.phone.webpush", "vapid", algorithm="sha256").digest()
    return Vapid.from_raw(b64urlencode(secret).encode())
