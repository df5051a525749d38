"""Every route against every role, an outsider, a flight feed's token and no sign-in."""

from pathlib import Path
from typing import NamedTuple

import pytest
from django.db import transaction
from django.test import Client
from django.urls import NoReverseMatch, URLResolver, get_resolver, resolve, reverse

from airports.accounts.tokens import issue_token
from tests.factories import make_airport, make_user, on_duty

ROLES = {"A": "admin", "D": "dispatcher", "G": "agent", "E": "escort", "V": "viewer"}
OPEN_TO_FEEDS = {("api:flight-bulk", "post")}


class Route(NamedTuple):
    name: str
    read: str
    write: str
    arguments: list


def listed_routes():
    for line in Path(__file__).with_name("routes.txt").read_text().splitlines():
        if line and not line.startswith("#"):
            read, write, *arguments = line[64:].split()
            yield from (Route(name, read, write, arguments) for name in line[:64].split())


ROUTES = list(listed_routes())


def served_names(patterns, prefix=""):
    for pattern in patterns:
        if not isinstance(pattern, URLResolver):
            yield f"{prefix}{pattern.name}"
        elif pattern.namespace != "admin":  # It has walls, and a test, of its own.
            inner = f"{pattern.namespace}:" if pattern.namespace else prefix
            yield from served_names(pattern.url_patterns, inner)


def path_of(route, records, code="TST"):
    arguments = [records.get(argument, argument) for argument in route.arguments]
    try:
        return reverse(route.name, args=[code, *arguments])
    except NoReverseMatch:
        return reverse(route.name, args=arguments)


def calls(route, path):
    """Yield each method to try, with who may use it."""
    view = resolve(path).func
    api = getattr(view, "cls", None)
    offered = {*(getattr(view, "actions", None) or dir(api))} & {
        *(api.http_method_names if api else ())
    }
    yield "get", route.read
    for method in [m for m in ("post", "put", "patch", "delete") if m in offered] or ["post"]:
        yield method, route.write


def signed_in(user):
    client = Client(raise_request_exception=False)
    client.force_login(user)
    return client


def send(client, method, path):
    session = dict(client.cookies)
    with transaction.atomic():
        answer = client.generic(method.upper(), path, "{}", "application/json")
        transaction.set_rollback(True)
    client.cookies.update(session)
    return answer


def lets_in(answer, path):
    to_sign_in = answer.get("Location", "").startswith("/login/?next=") and path != "/logout/"
    return not to_sign_in and answer.status_code not in (401, 403, 404, 405)


def test_every_route_is_listed_once():
    assert sorted(route.name for route in ROUTES) == sorted(
        served_names(get_resolver().url_patterns)
    )


@pytest.mark.slow
def test_each_route_lets_in_its_roles_and_nobody_else(airport, staff, records):
    other = make_airport("ZZZ", dispatching=False)
    clients = {letter: signed_in(staff[role]) for letter, role in ROLES.items()}
    clients["no sign-in"] = Client(raise_request_exception=False)
    clients["outsider"] = signed_in(make_user(other, "admin"))
    secret = issue_token(airport, staff["admin"], "Feed", "feed")[1]
    clients["feed"] = Client(headers={"Authorization": f"Bearer {secret}"})

    wrong = []
    for route in ROUTES:
        path = path_of(route, records)
        for method, allowed in calls(route, path):
            welcome = set(clients) if allowed == "*" else set(allowed)
            if "/TST/" not in path and "A" in allowed:
                welcome |= {"outsider", "feed"} if route.name.startswith("api:") else {"outsider"}
            if (route.name, method) in OPEN_TO_FEEDS:
                welcome.add("feed")
            for who, client in clients.items():
                answer = send(client, method, path)
                if lets_in(answer, path) != (who in welcome) or answer.status_code >= 500:
                    wrong.append(f"{method} {route.name} as {who}: {answer.status_code}")

    assert not wrong, "\n".join(wrong)


def test_an_outsider_cannot_reach_a_record_through_their_own_airport(records):
    outsider = signed_in(make_user(make_airport("ZZZ"), "admin"))

    reached = [
        f"{method} {route.name}"
        for route in ROUTES
        if "/ZZZ/" in (path := path_of(route, records, "ZZZ"))
        and set(route.arguments) & set(records)
        for method, _ in calls(route, path)
        if (answer := send(outsider, method, path)).status_code not in (403, 404, 405)
        # An upload that is not theirs is "no longer held".
        and answer.get("Location") != "/airports/ZZZ/import/requests/"
    ]

    assert reached == []


@pytest.mark.parametrize(
    ("who", "sees"), [("viewer", False), ("colleague", False), ("escort", True), ("agent", True)]
)
def test_a_passenger_is_shown_only_to_those_who_need_to_know(airport, staff, records, who, sees):
    client = signed_in(staff.get(who) or on_duty(airport, at="G4").user)

    showing = [
        route.name
        for route in ROUTES
        if b"zzyzx" in send(client, "get", path_of(route, records)).getvalue().lower()
    ]

    assert bool(showing) == sees, showing
