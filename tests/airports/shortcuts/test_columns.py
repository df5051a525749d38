from datetime import UTC, datetime

from django.utils import timezone

from airports.shortcuts.columns import Parsed, Seconds
from dispatch.models import Job
from tests.factories import make_passenger


def test_a_time_is_read_in_unix_seconds_whatever_zone_is_shown(airport):
    make_passenger(airport)
    Job.objects.update(ready_at=datetime(2040, 1, 1, 0, 0, 1, 750_000, tzinfo=UTC))

    with timezone.override("Asia/Kathmandu"):
        read = Job.objects.values_list(Seconds("ready_at"), Seconds("due_at")).get()

    assert read == (2_208_988_801, None)


def test_json_is_read_as_its_field_would_read_it(airport):
    make_passenger(airport)
    Job.objects.update(skills=["Gebärden", {"level": 1.5}])

    read = Job.objects.values_list(Parsed("skills"), Parsed("assignments__escort__skills")).get()

    assert read == (["Gebärden", {"level": 1.5}], None)
