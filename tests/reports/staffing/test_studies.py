import pytest

from airports.transactions.background import queue_of
from dispatch.models import Shift
from reports.models import Study, Trial
from reports.staffing import running, services, steps, tasks
from tests import factories

API, PAGES = "/api/v1/airports/TST/", "/airports/TST/staffing/"
WHAT_IF = {"kind": "what_if", "question": {"date": "2026-05-31", "shift_change": -1}}
ROSTER = {"kind": "roster", "question": {"date": "2026-06-02"}}

pytestmark = pytest.mark.usefixtures("yesterday", "queue")


@pytest.fixture
def admin(api_as):
    return api_as("admin")


def start(client, body):
    answer = client.post(f"{API}studies/", body, format="json")
    assert answer.status_code == 201, answer.content
    return Study.objects.get(pk=answer.json()["id"])


def test_a_what_if_sets_the_change_beside_the_record_and_a_fair_replay(admin, queue):
    study = start(admin, WHAT_IF)
    queue.drain()
    answer = admin.get(f"{API}studies/{study.pk}/").json()
    assert (answer["state"], answer["progress"]) == ("done", 1)
    found = answer["findings"]
    assert [found[key]["hourly_waits"] for key in ("recorded", "replayed")] == [
        {"12": 4},
        {"12": 0},
    ]
    assert (found["changed"]["shifts"], found["changed"]["score"]["missed"]) == (0, 1)
    assert not Trial.objects.exists()
    assert "1 shift fewer" in admin.get(f"{PAGES}studies/{study.pk}/").text


def test_a_curve_is_asked_for_on_its_page_and_shown_with_its_charts(admin, queue):
    asked = {"layout": "own", "passengers": 3, "traffic": "mixed", "policy": "closest", "days": 2}
    page = admin.post(f"{PAGES}curve/", asked, format="multipart").url
    assert "Waiting for a worker" in admin.get(page).text
    queue.drain()
    assert admin.get(page, headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    assert admin.get(page).text.count("<svg") == 2
    assert "Adequate 1" in admin.get(f"{PAGES}curve/").text


def test_a_proposal_becomes_open_shifts_once_and_only_for_an_admin(admin, api_as, queue):
    study = start(admin, ROSTER)
    add = f"{API}studies/{study.pk}/add-shifts/"
    assert admin.post(add).json()["error"]["code"] == "no_proposal"
    queue.drain()
    assert "Add the missing one" in admin.get(f"{PAGES}studies/{study.pk}/").text
    assert api_as("dispatcher").post(add).status_code == 403

    (shift,) = Shift.objects.filter(pk__in=admin.post(add).json()["shifts"])
    assert shift.escort is None
    assert shift.starts_at <= factories.minutes(24 * 60) <= shift.ends_at
    assert [pause.seconds for pause in shift.breaks.all()] == [1800]
    assert admin.post(add).json()["error"]["code"] == "already_added"


def test_hours_that_the_roster_already_covers_are_not_added_again(airport, admin, queue):
    factories.make_shift(factories.make_escort(airport), start=12 * 60, hours=24)
    study = start(admin, ROSTER)
    queue.drain()
    assert services.add_open_shifts(study) == []
    assert study.findings["current_scores"][0]["missed"] == 0
    assert len(services.add_open_shifts(study, only_missing=False)) == 1


def test_cancelling_stops_a_trial_in_mid_run(admin, queue, monkeypatch):
    study, shares = start(admin, WHAT_IF), []

    def cancelled_half_way(kind, search, trial, progress):
        for share in (0.25, 0.5, 0.75):
            progress(share)
            shares.append(Study.objects.get().progress)
            if share == 0.5:
                assert admin.post(f"{API}studies/{study.pk}/cancel/").status_code == 200

    monkeypatch.setattr(running, "HEARTBEAT_SECONDS", 0)
    monkeypatch.setattr(steps, "run_trial", cancelled_half_way)
    queue.drain()
    assert shares == pytest.approx([0.125, 0.25], abs=0.01)
    assert Study.objects.get().state == Study.State.CANCELLED


def test_a_finished_study_cannot_be_cancelled(admin, queue):
    study = start(admin, WHAT_IF)
    queue.drain()
    assert admin.post(f"{API}studies/{study.pk}/cancel/").status_code == 409
    assert Study.objects.get().findings


def test_lost_and_repeated_tasks_and_a_dead_worker_change_nothing(admin, queue, advance):
    start(admin, WHAT_IF)
    queue.calls *= 2
    queue.step()
    queue.step()
    assert Trial.objects.count() == 2
    queue.calls.clear()
    Trial.objects.filter(number=0).update(heard_at=factories.minutes(0), attempts=1)
    tasks.sweep_studies()
    queue.drain()
    assert Study.objects.get().state == Study.State.RUNNING
    advance(minutes=4)
    tasks.sweep_studies()
    queue.calls *= 2
    queue.drain()
    assert Study.objects.get().findings["changed"]["score"]["missed"] == 1


def test_a_trial_that_keeps_killing_its_worker_fails_the_study(admin, queue):
    start(admin, WHAT_IF)
    queue.step()
    Trial.objects.update(attempts=running.MOST_ATTEMPTS)
    queue.drain()
    assert "worker stopped" in Study.objects.get().failure


def test_a_question_that_the_records_cannot_answer_fails_with_the_reason(airport, admin, queue):
    airport.places.exclude(code="G1").update(kind="junction")
    type(airport).objects.update(layout_version=1)
    study = start(admin, {"kind": "curve", "question": {"passengers": 5}})
    queue.drain()
    assert "at least two gates" in admin.get(f"{PAGES}studies/{study.pk}/").text


@pytest.mark.parametrize(
    ("kind", "question", "field"),
    [
        ("curve", {}, "passengers"),
        ("curve", {"passengers": 10**6}, "passengers"),
        ("curve", {"passengers": 5, "seeds": 3}, "seeds"),
        ("curve", {"passengers": [5]}, "passengers"),
        ("roster", {"date": "2026-05-31"}, "date"),
        ("roster", {"date": "9999-12-31"}, "date"),
        ("what_if", {"date": "2026-05-30"}, "date"),
        ("what_if", {"date": "2026-05-31", "policy": "best"}, "policy"),
    ],
)
def test_a_bad_question_is_refused_by_field(admin, kind, question, field):
    answer = admin.post(f"{API}studies/", {"kind": kind, "question": question}, format="json")
    assert list(answer.json()["error"]["fields"]) == [f"question.{field}"]


def test_only_a_few_studies_run_at_once(admin):
    for _ in range(services.MOST_UNFINISHED):
        start(admin, WHAT_IF)
    assert admin.post(f"{API}studies/", WHAT_IF, format="json").status_code == 409


def test_viewers_read_studies_agents_do_not_and_other_airports_see_none(admin, api_as):
    study = start(admin, WHAT_IF)
    outsider = api_as(factories.make_user(factories.make_airport("OUT"), "admin"))
    viewer, agent = api_as("viewer"), api_as("agent")
    for path in (f"{API}studies/{study.pk}/", f"{PAGES}studies/{study.pk}/"):
        assert [who.get(path).status_code for who in (viewer, agent, outsider)] == [200, 403, 404]
        assert outsider.get(path.replace("TST", "OUT")).status_code == 404
        assert viewer.post(f"{path}cancel/").status_code == 403
    assert viewer.post(PAGES).status_code == 403
    for path in (f"{API}days/2026-05-31/", f"{PAGES}export/?date=2026-05-31"):
        assert viewer.get(path).status_code == 403
        assert len(admin.get(path).json()["jobs"]) == 1


def test_the_tasks_keep_off_the_dispatch_queue():
    own = tasks.advance_study, tasks.run_trial, tasks.sweep_studies

    assert {queue_of(task.name) for task in own} == {"staffing"}
    assert queue_of("dispatch.tasks.update_plan") == "dispatch"
