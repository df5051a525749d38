from datetime import date, time

import pytest
from django.core.exceptions import ValidationError

from airports.core.errors import Conflict
from dispatch.models import ShiftTemplate
from dispatch.roster.services import people, roster
from dispatch.roster.services.roster_merge import copy_week
from dispatch.rules.shift_hours import BreakWindow
from dispatch.services import assignments
from tests.dispatch.roster.importers.rosters import rostered
from tests.factories import (
    job_of,
    make_airport,
    make_escort,
    make_passenger,
    make_shift,
    minutes,
    on_duty,
    replan,
)


@pytest.fixture
def airport(db, advance):
    return make_airport(timezone="Europe/London")


@pytest.fixture
def night(airport):
    return ShiftTemplate.objects.create(
        airport=airport, code="N", start=time(22), end=time(6), break_minutes=30
    )


def test_a_copied_week_keeps_its_times_on_the_clock_across_daylight_saving(airport, night):
    ada = make_escort(airport, "Ada")
    roster.add_from_template(night, ada, date(2026, 10, 17))

    assert copy_week(airport, date(2026, 10, 12), date(2026, 10, 19)) == 1
    assert copy_week(airport, date(2026, 10, 19), date(2026, 10, 26)) == 1
    assert copy_week(airport, date(2026, 10, 19), date(2026, 10, 26)) == 0

    assert rostered(airport)[1:] == [
        "Ada 10-24 22:00 to 10-25 06:00",
        "Ada 10-31 22:00 to 11-01 06:00",
    ]
    assert [(s.ends_at - s.starts_at).seconds // 3600 for s in ada.shifts.all()] == [8, 9, 8]
    assert [s.breaks.count() for s in ada.shifts.all()] == [1, 1, 1]


def test_a_copied_week_repeats_the_plan_and_not_the_sick_call(airport, night):
    shift = roster.add_from_template(night, make_escort(airport, "Ada"), date(2026, 6, 2))
    roster.change_shift(roster.report_absent(shift), escort=make_escort(airport, "Bo"))

    copy_week(airport, date(2026, 6, 1), date(2026, 6, 8))

    copy = airport.shifts.get(starts_at__gt=shift.ends_at)
    assert (copy.escort.name, copy.absent) == ("Ada", False)


def test_a_sick_call_hands_the_job_on_and_opens_the_rest_of_the_shift(airport, advance):
    sick = on_duty(airport, skills=["transfer"])
    well = on_duty(airport, at="G4")
    passenger = make_passenger(airport)
    replan(airport)
    assert assignments.held_by(sick).job == job_of(passenger)
    advance(minutes=1)
    shift = sick.shifts.get()

    cover = roster.report_absent(shift)
    replan(airport)

    assert assignments.held_by(well).job == job_of(passenger)
    assert (cover.escort, cover.starts_at, cover.ends_at) == (None, minutes(0), shift.ends_at)
    assert cover.wanted_skills == ["transfer"]
    assert roster.report_absent(shift) == cover
    roster.withdraw_absence(shift)
    assert (shift.absent, airport.shifts.filter(escort=None).count()) == (False, 0)


def test_a_shift_that_has_been_started_stays_with_its_escort(airport):
    shift = on_duty(airport).shifts.get()
    with pytest.raises(Conflict):
        roster.remove_shift(shift)
    with pytest.raises(Conflict):
        roster.change_shift(shift, escort=make_escort(airport))
    assert roster.change_shift(shift, ends_at=minutes(600)).ends_at == minutes(600)


@pytest.mark.parametrize(
    ("end", "pause", "cause"),
    [
        (0, None, "end after"),
        (1441, None, "24 hours"),
        (60, (40, 40), "within"),
        (60, (9, 8), "before"),
    ],
)
def test_impossible_hours_are_refused(airport, end, pause, cause):
    breaks = [BreakWindow(*map(minutes, pause), 1800)] if pause else []
    with pytest.raises(ValidationError, match=cause):
        roster.add_shift(airport, starts_at=minutes(0), ends_at=minutes(end), breaks=breaks)
    assert not airport.shifts.exists()


def test_back_to_back_shifts_do_not_overlap(airport):
    escort = make_escort(airport)
    early, late, middle = (make_shift(escort, start=start) for start in (0, 480, 240))
    assert (roster.overlapping(early), roster.overlapping(middle)) == ([middle], [early, late])


def test_deactivation_keeps_history_and_opens_coming_shifts(airport):
    escort = on_duty(airport)
    worked, coming = escort.shifts.get(), make_shift(escort, start=1440)

    people.change_escort(escort, active=False)

    assert (escort.shifts.get(), airport.shifts.get(escort=None)) == (worked, coming)
    assert assignments.on_duty(escort) is None
    assert not escort.user.memberships.get().active
    with pytest.raises(ValidationError, match="deactivated"):
        roster.change_shift(coming, escort=escort)
