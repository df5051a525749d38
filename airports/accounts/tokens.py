"""Issuing and revoking API tokens."""

import secrets

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from airports import clock
from airports.models import Airport, ApiToken, IdempotencyKey, User
from airports.web.access import DISPATCHERS


def issue_token(
    airport: Airport, user: User, name: str, scope: str = ApiToken.Scope.FULL
) -> tuple[ApiToken, str]:
    """Return a new token and its secret, which cannot be read again."""
    dispatches = airport.memberships.filter(user=user, role__in=DISPATCHERS, active=True)
    if scope == ApiToken.Scope.FEED and not (user.is_superuser or dispatches.exists()):
        cause = _("%s may not change flights. A feed must act as a dispatcher or an admin.")
        raise ValidationError({"scope": cause % user})
    secret = f"eo_{secrets.token_urlsafe(32)}"
    token = ApiToken(
        airport=airport, user=user, name=name, scope=scope, digest=ApiToken.digest_of(secret)
    )
    token.full_clean()
    token.save()
    return token, secret


@transaction.atomic
def issue_token_once(
    airport: Airport, user: User, name: str, scope: str, *, nonce: str, by: User
) -> str | None:
    """Return a new token's secret, or None if this form, known by its `nonce`, was sent before."""
    if nonce:
        key = f"token-form:{nonce}:{ApiToken.digest_of(f'{user.pk} {scope} {name}')}"
        _key, is_new = IdempotencyKey.objects.get_or_create(airport=airport, user=by, key=key)
        if not is_new:
            return None
    return issue_token(airport, user, name, scope)[1]


def revoke_token(token: ApiToken) -> None:
    token.revoked_at = token.revoked_at or clock.now()
    token.save(update_fields=["revoked_at"])
