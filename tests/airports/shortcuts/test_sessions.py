from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core import signing
from django.utils import timezone

from airports.models import User
from tests.factories import make_user

ENDINGS = {
    "expired": lambda: Session.objects.update(expire_date=timezone.now()),
    "deleted": lambda: Session.objects.all().delete(),
    "account disabled": lambda: User.objects.update(is_active=False),
    "password changed": lambda: User.objects.update(password="other"),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_session_that_has_ended_is_refused_at_the_next_call(airport, client, ending):
    client.force_login(make_user(airport, "agent"))
    assert client.get("/api/v1/airports/TST/jobs/").status_code == 200

    ENDINGS[ending]()

    assert client.get("/api/v1/airports/TST/jobs/").status_code == 401


def test_a_session_as_release_1_stored_it_is_still_open(airport, client):
    user = make_user(airport, "agent")
    contents = {
        "_auth_user_id": str(user.pk),
        "_auth_user_backend": "airports.sessions.PasswordBackend",
        "_auth_user_hash": user.get_session_auth_hash(),
    }
    signed = signing.dumps(contents, salt="django.contrib.sessions.SessionStore", compress=True)
    client.cookies["sessionid"] = Session.objects.create(
        session_key="a" * 32, session_data=signed, expire_date=timezone.now() + timedelta(days=1)
    ).pk

    assert client.get("/api/v1/airports/TST/jobs/").status_code == 200
