from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from airports.core.errors import Conflict
from airports.vehicles import services as vehicles
from dispatch.roster.services import people, roster
from dispatch.roster.services.roster_merge import ShiftDraft, copy_week, merge_shifts
from dispatch.services import duty
from tests.apron import add_kind, add_vehicle, set_zones
from tests.factories import make_escort, make_user, minutes
from tests.pages import submit

NORTH = {"zones": ["North"], "bound_to_zones": True}


@pytest.fixture
def lift(airport, advance):
    set_zones(airport, G1="North", G4="South")
    return add_vehicle(add_kind(airport, skill="driving"))


def hours(start, end):
    return {"starts_at": minutes(60 * start), "ends_at": minutes(60 * end)}


def drive(vehicle, start=0, end=8, skills=("driving",), **fields):
    escort = make_escort(vehicle.airport, skills=skills, account=False)
    return roster.add_shift(
        vehicle.airport, escort=escort, vehicle=vehicle, **hours(start, end), **fields
    )


def vehicle_of(shift):
    shift.refresh_from_db()
    return shift.vehicle


def test_the_api_sets_a_vehicle_and_zones(lift, api_as):
    data = {"vehicle": lift.pk, **NORTH}

    made = api_as("dispatcher").post("/api/v1/airports/TST/shifts/", data | hours(0, 8), "json")

    assert data.items() <= made.json().items()


def test_the_form_sets_a_vehicle_and_zones_and_refuses_one_that_is_out(airport, lift, client):
    client.force_login(make_user(airport, "dispatcher"))
    page = reverse("new-shift", args=["TST"])
    values = {"day": airport.today() + timedelta(1), "start": "06:00", "end": "14:00", **NORTH}
    values |= {"vehicle": lift.pk, "break-TOTAL_FORMS": 0, "break-INITIAL_FORMS": 0}

    week = submit(client, page, **values)
    refused = submit(client, page, **values)

    assert "Lift 1" in week.text
    assert "Only North" in week.text
    assert "Lift 1 is on the open shift" in refused.context["form"].errors["vehicle"][0]
    assert airport.shifts.count() == 1


def test_the_form_of_an_airport_with_no_vehicles_or_zones_offers_none(airport, client):
    client.force_login(make_user(airport, "dispatcher"))
    form = client.get(reverse("new-shift", args=["TST"])).context["form"]
    assert not {"vehicle", "zones", "bound_to_zones"} & set(form.fields)


def test_a_vehicle_is_on_one_shift_at_a_time(lift):
    drive(lift)
    later = drive(lift, 8, 16)

    with pytest.raises(ValidationError, match="Lift 1 is on the shift of"):
        roster.change_shift(later, **hours(7, 16))


def test_a_shift_under_way_takes_the_vehicle_of_one_that_has_ended(lift, advance):
    drive(lift)
    later = roster.add_shift(lift.airport, **hours(4, 12))
    advance(hours=9)

    assert roster.change_shift(later, vehicle=lift).vehicle == lift


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"skills": ()}, "lacks the skill “driving”"),
        ({"zones": ["West"]}, "in the zone West"),
        ({"zones": ["South"], "bound_to_zones": True}, "bound to different zones"),
    ],
)
def test_a_shift_must_suit_its_vehicle(lift, fields, cause):
    vehicles.save_vehicle(lift, **NORTH)

    with pytest.raises(ValidationError, match=cause):
        drive(lift, **fields)


def test_a_vehicle_cannot_be_changed_so_that_it_no_longer_suits_a_shift(airport, lift):
    drive(lift, **NORTH)
    version = airport.layout_version

    with pytest.raises(Conflict, match="different zones"):
        vehicles.save_vehicle(lift, zones=["South"], bound_to_zones=True)
    with pytest.raises(Conflict, match="lacks the skill"):
        vehicles.save_kind(airport.vehicle_kinds.get(), skill="airside")

    assert (airport.layout_version, airport.vehicle_kinds.get().skill) == (version, "driving")


def test_cover_takes_the_vehicle_and_zones_and_gives_them_back(lift):
    shift = drive(lift, **NORTH)

    cover = roster.report_absent(shift)
    assert (vehicle_of(cover), cover.zones, cover.bound_to_zones) == (lift, ["North"], True)

    roster.withdraw_absence(shift)
    assert list(lift.shifts.all()) == [shift]


def test_an_escort_who_comes_after_all_does_not_get_a_vehicle_that_is_taken(lift):
    shift = drive(lift)
    roster.report_absent(shift, cover=False)
    other = drive(lift)

    roster.withdraw_absence(shift)

    assert list(lift.shifts.all()) == [other]


def test_a_copy_has_the_zones_and_the_vehicle_if_that_is_free(airport, lift):
    first, second = drive(lift, **NORTH), drive(lift, 24, 32)
    drive(lift, 8 * 24, 8 * 24 + 1)

    copy_week(airport, airport.today(), airport.today() + timedelta(7))

    copies = [shift.escort.shifts.latest("starts_at") for shift in (first, second)]
    assert [(c.vehicle, c.zones, c.bound_to_zones) for c in copies] == [
        (lift, ["North"], True),
        (None, [], False),
    ]


@pytest.mark.parametrize(("second_start", "lost"), [(9, 0), (8, 1)])
def test_an_import_that_moves_shifts_keeps_their_vehicle_where_it_can(
    airport, lift, second_start, lost
):
    first, second = drive(lift), drive(lift, 8, 16)
    drafts = [
        ShiftDraft(first.escort, **hours(1, 9)),
        ShiftDraft(second.escort, **hours(second_start, 17)),
    ]

    merge = merge_shifts(airport, drafts)

    assert (len(merge.lost_vehicle), lift.shifts.count()) == (lost, 2 - lost)


def test_a_driver_who_loses_the_skill_loses_the_vehicle_unless_they_are_out(airport, lift):
    now, later = drive(lift), drive(lift, 8, 16)
    duty.sign_in(airport, now.escort, phone=False)

    people.change_escort(later.escort, skills=[])
    with pytest.raises(ValidationError, match="leave it first"):
        people.change_escort(now.escort, skills=[])

    assert (vehicle_of(now), vehicle_of(later)) == (lift, None)


def test_a_zone_leaves_the_layout_only_if_nobody_is_bound_to_it(airport, lift):
    drive(lift, **NORTH)
    vehicles.save_vehicle(lift, zones=["North", "South"])

    set_zones(airport, G4="")
    with pytest.raises(Conflict, match="no place in the zone North"):
        set_zones(airport, G1="")

    assert airport.vehicles.get().zones == ["North"]
