"""`python -m tests.stack.seed CODE ESCORTS`: a small airport with escorts on duty, as JSON."""

import json
import sys

import django


def seed(code, escorts):
    from airports.accounts.tokens import issue_token
    from dispatch.services import duty
    from tests import factories

    airport = factories.make_airport(code, timezone="America/Chicago", accept_seconds=600)

    def token(user):
        return issue_token(airport, user, "Trial")[1]

    phones = {}
    for number in range(escorts):
        escort = factories.make_escort(airport, skills=["transfer"], account=False)
        escort.user = factories.make_user(airport, "escort", f"{code}-escort-{number}")
        escort.save()
        factories.make_shift(escort, hours=16)
        duty.sign_in(airport, escort)
        phones[escort.pk] = token(escort.user)
    return {
        "code": code,
        "id": airport.pk,
        "places": dict(airport.places.values_list("code", "id")),
        "escorts": phones,
        **{
            role: token(factories.make_user(airport, role, f"{code}-{role}"))
            for role in ("agent", "dispatcher")
        },
    }


if __name__ == "__main__":
    django.setup()
    json.dump(seed(sys.argv[1], int(sys.argv[2])), sys.stdout)
