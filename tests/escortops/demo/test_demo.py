from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command

from airports import clock
from airports.models import User
from dispatch.services import lounges, timeouts
from escortops.demo import days, opening, runner
from escortops.demo.people import create_demo_airport
from tests.factories import make_user, minutes, replan


@pytest.mark.slow
def test_the_demo_opens_in_mid_shift_carries_on_and_can_be_opened_again(db, advance, monkeypatch):
    monkeypatch.setattr(runner, "DAYS_OF_HISTORY", 1)
    monkeypatch.setattr(days, "PASSENGERS", 100)
    airport, password = create_demo_airport()
    demo = runner.DemoRunner(airport)
    demo.build(lambda line: None)
    assert [report.date for report in airport.reports.all()] == [
        airport.today() - timedelta(days=1)
    ]
    assert airport.jobs.open().filter(flight__number=opening.WIDE_BODY).count() == 20
    assert airport.alerts.filter(kind="flight_cancelled", cleared_at=None).exists()
    assert lounges.stays_at(airport, lounges.lounges_of(airport))
    assert airport.trips.filter(ended_at__lt=minutes(-60)).exclude(vehicle=None).exists()
    assert User.objects.get(username="dispatcher").check_password(password)

    User.objects.filter(username="escort").update(last_login=clock.now())
    opened_at = clock.now()
    for _ in range(18):
        advance(minutes=4)
        replan(airport)
        demo.step()
        timeouts.tidy_up(airport)

    taps = airport.events.filter(recorded_at__gt=opened_at, kind__in=["delivered", "picked_up"])
    assert taps.exists()
    assert not taps.filter(escort__user__username="escort").exists()
    assert not airport.alerts.filter(kind="check_overdue").exists()

    assert not create_demo_airport()[0].jobs.exists()


def test_the_demo_will_not_take_over_a_real_account(airport):
    make_user(airport, "admin", username="admin")

    with pytest.raises(CommandError, match="would overwrite"):
        call_command("demo")
