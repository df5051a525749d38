import pytest
from django.contrib.sessions.models import Session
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
