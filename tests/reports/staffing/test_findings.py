"""What a finished study counts, shows and adds."""

from datetime import timedelta

import pytest

from dispatch.models import Shift
from reports.daily.revisions import store_due_reports
from reports.models import Study
from reports.staffing import services, tasks
from tests import factories
from tests.reports.staffing.test_studies import PAGES, ROSTER, WHAT_IF, start

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("yesterday")]


@pytest.fixture
def finish(api_as, queue):
    """`finish(body)` runs a study, and returns it and its page."""
    admin = api_as("admin")

    def run(body, **question):
        study = start(admin, body | {"question": body["question"] | question})
        queue.drain()
        study.refresh_from_db()
        return study, lambda: admin.get(f"{PAGES}studies/{study.pk}/").text

    return run


def test_a_what_if_takes_whole_shifts_and_not_the_end_of_last_evenings(airport, finish, advance):
    advance(hours=-43.5)
    factories.on_duty(airport)
    advance(hours=43.5)
    study, page = finish(WHAT_IF, start="00:00")
    rows = [study.findings[key] for key in ("recorded", "replayed", "changed")]
    assert [(row["shifts"], row["hours"]) for row in rows] == [(1, 8), (1, 8), (0, 0)]
    assert "1 shift from the evening before" in page()


def test_a_what_if_warns_of_hours_that_fall_on_the_next_day(finish):
    assert "Part of the change (7.5 h)" in finish(WHAT_IF, shift_change=1, start="23:30")[1]()


def test_a_past_day_is_judged_by_the_standard_of_its_report(airport, finish):
    [report] = store_due_reports(airport)
    report.targets = {wait_class: [[100, 3]] for wait_class in report.targets}
    report.save()
    found = finish(WHAT_IF)[0].findings
    for row, within in ("recorded", 0), ("replayed", 1):
        assert list(found[row]["score"]["attainment"].values()) == [[[[100, 3], within, 1]]]


def test_there_is_no_mean_wait_when_everyone_is_missed(api_as, finish):
    assert finish(WHAT_IF)[1]().count('<td class="number">–</td>') == 2
    assert "Nobody served, 1 missed" in api_as("viewer").get(f"{PAGES}what-if/").text


def test_a_share_is_rounded_down_as_in_the_report(finish):
    study, page = finish(WHAT_IF)
    study.findings["changed"]["score"]["attainment"] = {
        wait_class: [[[80, 10], 7999, 10_000]]
        for wait_class in study.findings["changed"]["score"]["attainment"]
    }
    study.save()
    assert "79.9%" in page()


def test_an_open_shift_serves_nobody_but_is_not_added_again(airport, finish):
    hours = {"starts_at": factories.minutes(12 * 60), "ends_at": factories.minutes(36 * 60)}
    Shift.objects.create(airport=airport, **hours)
    study, page = finish(ROSTER)
    assert (study.findings["current"], study.findings["current_scores"][0]["missed"]) == ([], 1)
    assert "Add all" not in page()
    assert "once its open shifts are filled" in page()


@pytest.mark.parametrize("only_missing", [True, False])
def test_a_shift_that_has_begun_is_not_added(finish, advance, only_missing):
    study, page = finish(ROSTER)
    advance(hours=12, seconds=study.findings["shifts"][0]["start"] + 60)
    assert services.add_open_shifts(study, only_missing=only_missing) == []
    assert "has already begun" in page()


def test_old_studies_are_deleted_unless_their_date_is_still_to_come(airport, advance):
    def ended(days_ago, **question):
        at = factories.minutes(0) - timedelta(days=days_ago)
        return airport.studies.create(question=question, state="done", finished_at=at)

    ended(91, passengers=5)
    ended(91, date="2026-05-01")
    kept = {ended(89, passengers=5), ended(91, date="2026-06-05")}
    tasks.sweep_studies()
    assert set(Study.objects.all()) == kept
