"""Django's database sessions, with the query of every call prepared."""

from datetime import datetime
from typing import Any

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from airports.shortcuts.prepared import Prepared


# Sessions are signed with the name of this class, so another name would end them all.
class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        stored = self.session_key and _session_data.first(self.session_key, timezone.now())
        # With nothing found, Django also forgets the key.
        return self.decode(stored) if stored else super().load()


@Prepared
def _session_data(key: str, now: datetime) -> QuerySet[Session, str]:
    current = Session.objects.filter(session_key=key, expire_date__gt=now)
    return current.values_list("session_data", flat=True)
