from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import authentication, exceptions

from airports.models import ApiToken, User
from airports.shortcuts.prepared import Prepared


@Prepared
def _working_token(digest: str) -> QuerySet[ApiToken]:
    working = ApiToken.objects.filter(revoked_at=None, user__is_active=True)
    return working.filter(digest=digest).select_related("user")


class TokenAuthentication(authentication.TokenAuthentication):
    """`Authorization: Bearer SECRET`."""

    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = _working_token.first(ApiToken.digest_of(key))
        if token is None:
            raise exceptions.AuthenticationFailed(_("This token is unknown or has been revoked."))
        return token.user, token
