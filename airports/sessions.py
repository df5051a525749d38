"""Django's database sessions and password sign-in, with the two queries of every call prepared."""

from datetime import datetime
from typing import Any

from django.contrib.auth import backends
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from airports.models import User
from airports.prepared import Prepared


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        stored = self.session_key and _session_data.first(self.session_key, timezone.now())
        # With nothing found, Django also forgets the key.
        return self.decode(stored) if stored else super().load()


class PasswordBackend(backends.ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        user = _user.first(user_id)
        return user if user and self.user_can_authenticate(user) else None


@Prepared
def _session_data(key: str, now: datetime) -> QuerySet[Session, str]:
    current = Session.objects.filter(session_key=key, expire_date__gt=now)
    return current.values_list("session_data", flat=True)


@Prepared
def _user(user_id: int) -> QuerySet[User]:
    return User.objects.filter(pk=user_id)
