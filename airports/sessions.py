"""Password sign-in. Open sessions store the path of `PasswordBackend`, so it must stay here."""

import re
from collections.abc import Mapping
from typing import Any

from django.contrib.auth import backends
from django.db.models import QuerySet
from django.http import HttpRequest

from airports.models import User
from airports.shortcuts.prepared import Prepared


def users_named(username: str) -> list[User]:
    """Return the account with this exact username, or else those that differ only in case."""
    username = User.normalize_username(username)
    # On SQLite, `iexact` would ignore the case of ASCII letters only.
    found = list(User.objects.filter(username__iregex=f"^{re.escape(username)}$"))
    return [user for user in found if user.username == username] or found


def lockout_name(request: HttpRequest | None, credentials: Mapping[str, Any] | None) -> str:
    """Name the account for django-axes, so that every spelling counts towards one lockout."""
    given = credentials or (request.POST if request else {})
    return User.normalize_username(given.get("username") or "").casefold()


class PasswordBackend(backends.ModelBackend):
    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **kwargs: Any,
    ) -> User | None:
        if username and len(found := users_named(username)) == 1:
            username = found[0].username
        return super().authenticate(request, username, password, **kwargs)

    def get_user(self, user_id: int) -> User | None:
        user = _user.first(user_id)
        return user if user and self.user_can_authenticate(user) else None


@Prepared
def _user(user_id: int) -> QuerySet[User]:
    return User.objects.filter(pk=user_id)
