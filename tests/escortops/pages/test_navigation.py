from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import strip_tags

from airports import clock
from tests.factories import make_airport, make_user


def receive(airport, *states):
    for state in states:
        airport.messages.create(state=state, received_at=clock.now())


def navigation(client):
    page = client.get("/airports/TST/flights/").text
    return " ".join(strip_tags(page[page.index("<nav") : page.index("</nav>")]).split())


def test_the_inbox_shows_how_many_of_this_airports_messages_need_attention(airport, client):
    client.force_login(make_user(airport, "agent"))
    receive(airport, "waiting", "applied", "dismissed")
    receive(make_airport("OTH"), "problem")
    assert navigation(client).endswith("Inbox")

    receive(airport, "problem", "problem")

    with CaptureQueriesContext(connection) as queries:
        assert navigation(client).endswith("Inbox 2 need attention")
    assert sum("dispatch_message" in query["sql"] for query in queries) == 1


def test_a_role_without_the_inbox_is_not_shown_its_count(airport, client):
    client.force_login(make_user(airport, "viewer"))
    receive(airport, "problem")

    assert "attention" not in navigation(client)
