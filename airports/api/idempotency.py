"""Makes a write safe to repeat: the same `Idempotency-Key` gets the same answer."""

import hashlib
from collections.abc import Callable

from django.db import IntegrityError
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from airports.core.errors import Conflict
from airports.models import Airport, IdempotencyKey, User
from airports.transactions.after_commit import own_transaction

HEADER = "Idempotency-Key"
LONGEST_KEY = 200


def _stored_response(user: User, key: str) -> IdempotencyKey | None:
    return IdempotencyKey.objects.filter(user=user, key=key).first()


def once(request: Request, user: User, airport: Airport, write: Callable[[], Response]) -> Response:
    """Run `write`, unless this user has had an answer under this key before."""
    key = request.headers[HEADER]
    if len(key) > LONGEST_KEY or not key.isprintable():
        raise ValidationError({HEADER: _("Use at most %d printable characters.") % LONGEST_KEY})
    summary = f"{request.method} {request.get_full_path()}\n".encode() + request.body
    fingerprint = hashlib.sha256(summary).hexdigest()
    if (stored := _stored_response(user, key)) is None:
        try:
            with own_transaction():
                response = write()
                IdempotencyKey.objects.create(
                    airport=airport,
                    user=user,
                    key=key,
                    fingerprint=fingerprint,
                    status=response.status_code,
                    body=response.data,
                )
                return response
        except IntegrityError:
            # A concurrent request stored this key first. This one's writes were rolled back.
            if (stored := _stored_response(user, key)) is None:
                raise
    if stored.fingerprint != fingerprint:
        raise Conflict("key_reused", _("This Idempotency-Key was used for a different request."))
    return Response(stored.body, stored.status, headers={"Idempotent-Replayed": "true"})
