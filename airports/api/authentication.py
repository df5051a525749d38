from django.utils.translation import gettext as _
from rest_framework import authentication, exceptions

from airports.models import ApiToken, User


class TokenAuthentication(authentication.TokenAuthentication):
    """`Authorization: Bearer SECRET`."""

    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        working = ApiToken.objects.filter(revoked_at=None, user__is_active=True)
        token = working.filter(digest=ApiToken.digest_of(key)).select_related("user").first()
        if token is None:
            raise exceptions.AuthenticationFailed(_("This token is unknown or has been revoked."))
        return token.user, token
