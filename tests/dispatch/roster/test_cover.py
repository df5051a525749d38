"""Open shifts, sick calls and their cover."""

from datetime import date, time

import pytest
from django.core.exceptions import ValidationError

from dispatch.models import ShiftTemplate
from dispatch.roster.services import roster
from dispatch.roster.services.roster_merge import ShiftDraft, copy_week, merge_shifts
from dispatch.services import duty
from tests.factories import make_escort, make_shift, make_user, minutes
from tests.forms import form_on

WEEKS = date(2026, 6, 1), date(2026, 6, 8)
WEEK = 7 * 24 * 60


@pytest.fixture(autouse=True)
def _dispatcher(airport, advance, client):
    client.force_login(make_user(airport, "dispatcher"))


@pytest.fixture
def ada(airport):
    return make_escort(airport, "Ada", skills=["transfer"])


@pytest.fixture
def bo(airport):
    return make_escort(airport, "Bo", skills=["transfer"])


def page_of(shift):
    return f"/airports/TST/roster/shifts/{shift.pk}/"


def working(airport):
    return list(airport.shifts.filter(absent=False).values_list("escort__name", flat=True))


def test_an_open_shift_that_was_filled_meanwhile_is_not_taken_or_removed(airport, client, ada, bo):
    shift = roster.add_shift(airport, starts_at=minutes(0), ends_at=minutes(480))
    opened = form_on(client.get(page_of(shift)), "day")
    client.post(page_of(shift), opened | {"escort": ada.pk})

    page = client.post(page_of(shift), opened | {"escort": bo.pk})
    client.post(f"{page_of(shift)}action/", {"action": "remove", "seen": opened["seen"]})

    assert "Escort is now “Ada”." in page.text
    assert working(airport) == ["Ada"]


def test_cover_is_offered_to_who_is_free_and_trained(airport, client, ada, bo):
    busy, untrained = make_escort(airport, "Al", skills=["transfer"]), make_escort(airport, "Abe")
    make_shift(busy, start=400)
    cover = roster.report_absent(make_shift(ada))

    offered = client.get(page_of(cover)).context["form"].fields["escort"].widget.choices

    assert offered[1:] == [
        ("Free and trained", [(bo.pk, "Bo")]),
        ("Not free then", [(busy.pk, "Al")]),
        ("Lacking a skill", [(untrained.pk, "Abe")]),
    ]
    for escort, cause in ((ada, "Ada is absent"), (untrained, "Abe lacks transfer")):
        with pytest.raises(ValidationError, match=cause):
            roster.change_shift(cover, escort=escort)
    assert roster.change_shift(cover, escort=untrained, wanted_skills=[]).escort == untrained


@pytest.mark.parametrize("filled", [False, True])
def test_giving_an_absent_shift_to_another_removes_its_cover(airport, client, ada, bo, filled):
    shift = make_shift(ada)
    roster.change_shift(roster.report_absent(shift), escort=bo if filled else None)
    form = form_on(client.get(page_of(shift)), "day") | {"escort": make_escort(airport, "Cy").pk}

    page = client.post(page_of(shift), form)
    if filled:
        assert "Bo covers this shift, and will be taken off it." in page.text
        client.post(page_of(shift), form_on(page, "day"))

    assert working(airport) == ["Cy"]


@pytest.mark.parametrize(
    ("then", "left", "told"),
    [
        ("waits", ["Ada"], "Bo no longer covers it"),
        ("falls sick", ["Ada"], "Ada is back"),
        ("starts", ["Ada", "Bo"], "Bo has started the cover"),
    ],
)
def test_withdrawing_an_absence_removes_cover_that_has_not_started(
    airport, client, ada, bo, then, left, told
):
    shift = make_shift(ada)
    cover = roster.change_shift(roster.report_absent(shift), escort=bo)
    if then == "starts":
        duty.sign_in(airport, bo)
    elif then == "falls sick":
        roster.report_absent(cover)

    page = client.post(f"{page_of(shift)}action/", {"action": "present"}, follow=True)

    assert (working(airport), told in page.text) == (left, True)


@pytest.mark.parametrize("was_open", [True, False])
def test_copying_again_does_not_bring_back_a_shift_that_was_given_away(airport, ada, bo, was_open):
    hours = {"starts_at": minutes(0), "ends_at": minutes(480)}
    roster.add_shift(airport, escort=None if was_open else ada, **hours)
    copy_week(airport, *WEEKS)
    roster.change_shift(airport.shifts.last(), escort=bo, ends_at=minutes(WEEK + 500))
    assert copy_week(airport, *WEEKS) == 0

    roster.add_shift(airport, **hours)
    assert copy_week(airport, *WEEKS) == 1


def test_an_open_shift_is_copied_beside_someone_who_works_the_same_hours(airport, bo):
    roster.add_shift(airport, starts_at=minutes(0), ends_at=minutes(480))
    make_shift(bo, start=WEEK)
    assert copy_week(airport, *WEEKS) == 1


def test_importing_again_does_not_bring_back_a_filled_open_shift(airport, bo):
    drafts = [ShiftDraft(None, minutes(0), minutes(480))]
    merge_shifts(airport, drafts)
    roster.change_shift(airport.shifts.get(), escort=bo)
    assert (merge_shifts(airport, drafts).unchanged, working(airport)) == (1, ["Bo"])


@pytest.mark.parametrize("by", ["page", "service"])
def test_a_break_moves_with_its_shift(airport, client, ada, by):
    early = ShiftTemplate(airport=airport, code="E", start=time(6), end=time(14), break_minutes=30)
    shift = roster.add_from_template(early, ada, date(2026, 6, 1))

    if by == "page":
        form = form_on(client.get(page_of(shift)), "day")
        client.post(page_of(shift), form | {"start": "14:00", "end": "22:00"})
    else:
        roster.change_shift(shift, starts_at=minutes(120), ends_at=minutes(600))

    pause = shift.breaks.get()
    assert (pause.earliest, pause.latest, pause.seconds) == (minutes(285), minutes(405), 1800)


def test_a_form_opened_before_a_sick_call_or_a_removal_saves_nothing(airport, client):
    shift = make_shift(make_escort(airport), start=60)
    opened = form_on(client.get(page_of(shift)), "day") | {"escort": make_escort(airport).pk}
    cover = roster.report_absent(shift)
    cover_form = form_on(client.get(page_of(cover)), "day")

    assert "Absent is now “yes”" in client.post(page_of(shift), opened).text
    assert airport.shifts.get(pk=shift.pk).absent

    address = page_of(cover)
    roster.withdraw_absence(shift)
    assert "has been removed" in client.post(address, cover_form, follow=True).text
