"""Real PostgreSQL, Redis, Celery and Granian. `trial.traffic()` checks the promises on leaving."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from pathlib import Path
from threading import Barrier

import pytest
from celery import Celery

from tests.stack.processes import wait_for

BLOCKED_PLANNER = """
    SELECT pid FROM pg_locks held JOIN pg_locks wanted USING (pid)
    WHERE held.locktype = 'advisory' AND held.granted AND NOT wanted.granted
"""


def stall_the_update(connection):
    """Hold the next update after it has read the jobs and escorts, until the connection ends."""
    connection.execute("LOCK TABLE dispatch_break")


def test_a_job_goes_from_an_agents_post_to_an_escorts_boarded(trial):
    agent, places = trial.client("agent"), trial.airport["places"]
    due_at = (trial.now() + timedelta(hours=1)).isoformat()
    trial.requests.append("Pat Example")
    _, passenger = agent.post(
        "passengers/",
        name="Pat Example",
        codes=["DPNA"],
        origin=places["DESK"],
        destination=places["G2"],
        due_at=due_at,
    )
    job = f"jobs/{passenger['job']['id']}/"
    [assignment] = wait_for(lambda: agent.get(job)["assignments"], "the worker's assignment")
    phone = trial.client(assignment["escort"])

    for step in ("accept", "arrived", "picked-up", "delivered", "boarded"):
        assert phone.get("me/")["current"]["steps"][0] == step
        assert phone.post(f"assignments/{assignment['id']}/{step}/")[0] == 200

    assert agent.get(job)["state"] == "done"
    assert agent.get("/healthz")["status"] == "ok"


def test_workers_keep_their_database_connections_between_updates(trial):
    connections = set()
    for _ in range(3):
        with trial.install.postgres.connect() as connection:
            stall_the_update(connection)
            trial.request()
            connections.update(wait_for(lambda: trial.sql(BLOCKED_PLANNER), "an update"))
        trial.check()

    assert len(connections) <= 2  # The worker has two processes.


def test_a_worker_is_killed_mid_update(trial):
    with trial.traffic():
        with trial.install.postgres.connect() as connection:
            stall_the_update(connection)
            trial.request()
            wait_for(lambda: trial.sql(BLOCKED_PLANNER), "an update to be under way")
            trial.worker.stop()
        trial.worker.start()


def test_redis_is_flushed_and_restarted(trial):
    with trial.traffic():
        trial.install.redis.client.flushall()
        trial.wait_for_deliveries()
        trial.install.redis.stop()
        trial.request()
        trial.install.redis.start()


def test_postgresql_crashes_and_restarts(trial):
    with trial.traffic():
        trial.install.postgres.stop()
        status, answer = trial.client("agent").send("GET", "jobs/")
        assert (status, answer["error"]["code"]) == (503, "unavailable")
        trial.install.postgres.start()


def test_two_beats_run_at_once(trial):
    second = trial.install.start_beat()
    with trial.traffic():
        schedule = f"{Path(second.command[-1]).name}*"
        wait_for(lambda: list(trial.install.folder.glob(schedule)), "the second beat to start")
        passed = trial.now() + timedelta(seconds=6)
        wait_for(lambda: trial.now() > passed, "both beats to send a sweep")
    second.stop()


def test_tasks_are_repeated_and_reordered(trial):
    with trial.traffic(), Celery(broker=trial.install.redis.url, set_as_current=False) as sender:
        for delay in (2, 0, 1) * 10:
            update = "dispatch.tasks.update_plan", [trial.airport["id"]]
            sender.send_task(*update, queue="dispatch", countdown=delay)
            sender.send_task("dispatch.tasks.sweep", queue="dispatch", countdown=2 - delay)


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE dispatch_flowstate SET data = substring(data for length(data) / 2)",
        "UPDATE dispatch_flowstate SET data = overlay(data placing 'garbage' from 40)",
        "DELETE FROM dispatch_flowstate",
    ],
    ids=["cut short", "garbled", "missing"],
)
def test_the_flow_state_is_damaged(trial, damage):
    with trial.traffic():
        trial.sql(damage)


def test_a_tap_races_a_replan(trial):
    trial.finish_every_job()
    with trial.install.postgres.connect() as connection:
        stall_the_update(connection)
        passenger = trial.request()
        wait_for(lambda: trial.sql(BLOCKED_PLANNER), "an update to be under way")
        # The update has read the job and will give it to someone. The tap does not wait for it.
        assert trial.client("agent").post(f"passengers/{passenger['id']}/cancel/")[0] == 200
    trial.check()

    assert not trial.sql(
        "SELECT 1 FROM dispatch_assignment WHERE job_id = %s", passenger["job"]["id"]
    )


@pytest.mark.parametrize(("with_version", "answers"), [(True, [200, 409]), (False, [200, 200])])
def test_two_dispatchers_race(trial, with_version, answers):
    """Without the version, the control, the second silently replaces the first."""
    trial.finish_every_job()
    job, together = trial.request()["job"], Barrier(2)
    seen = {"version": job["version"]} if with_version else {}

    def pin(escort):
        dispatcher = trial.client("dispatcher")
        together.wait()
        return dispatcher.post(f"jobs/{job['id']}/pin/", escort=int(escort), **seen)[0]

    with ThreadPoolExecutor() as dispatchers:
        assert sorted(dispatchers.map(pin, list(trial.airport["escorts"])[-2:])) == answers
    trial.check()

    assert len(trial.client("dispatcher").get(f"jobs/{job['id']}/")["assignments"]) == 1


def test_with_the_workers_down_a_dispatcher_assigns_by_hand(trial):
    trial.finish_every_job()
    trial.worker.stop()
    trial.set_clock(trial.now() + timedelta(minutes=2))
    dispatcher, escort = trial.client("dispatcher"), int(next(iter(trial.airport["escorts"])))

    job = trial.request()["job"]["id"]
    assert dispatcher.get("plan/")["stale"]
    assert dispatcher.send("GET", "/healthz")[0] == 503
    assert dispatcher.post(f"jobs/{job}/pin/", escort=escort)[0] == 200
    for _ in range(4):
        trial.tap(trial.client(escort))
    assert dispatcher.get(f"jobs/{job}/")["state"] == "done"

    trial.worker.start()
    trial.check()
    assert not dispatcher.get("plan/")["stale"]


def test_one_airports_bad_data_does_not_stop_another(trial):
    broken = trial.install.seed("AAA", 1)
    trial.sql("UPDATE airports_airport SET cost_profile = 'junk' WHERE id = %s", broken["id"])
    trial.sql(
        "UPDATE airports_revision SET number = number + 1 WHERE airport_id = %s", broken["id"]
    )

    with trial.traffic():
        wait_for(lambda: "ValueError" in trial.install.log("worker"), "the other airport to fail")

    trial.sql("UPDATE airports_airport SET dispatching = false WHERE id = %s", broken["id"])


def test_a_staffing_study_runs_beside_live_dispatch(trial):
    worker = trial.install.start_worker(concurrency=2, queues="staffing")
    dispatcher = trial.client("dispatcher")

    def ended():
        shown = dispatcher.get(f"studies/{study['id']}/")
        return shown if shown["finished_at"] else None

    with trial.traffic():
        _, study = dispatcher.post("studies/", kind="curve", question={"passengers": 8, "days": 2})
        study = wait_for(ended, "the study to end")
    worker.stop()

    assert (study["state"], study["failure"]) == ("done", "")
    assert study["findings"]


def test_everything_stops_for_20_minutes(trial):
    install = trial.install
    everything = [install.postgres, install.redis, trial.web, trial.worker, trial.beat]
    with trial.traffic():
        for process in reversed(everything):
            process.stop()
        trial.set_clock(trial.now() + timedelta(minutes=20))
        for process in everything:
            process.start()


def test_the_clocks_go_back(trial):
    change = datetime(2026, 11, 1, 7, tzinfo=UTC)
    trial.finish_every_job()
    with trial.traffic():
        trial.set_clock(change - timedelta(seconds=4))
        before = trial.request()["job"]["ready_at"]
        wait_for(lambda: trial.now() > change + timedelta(seconds=1), "two o'clock")
        after = trial.request()["job"]["ready_at"]

    assert (before[11:16], before[19:]) == ("01:59", "-05:00")
    assert (after[11:16], after[19:]) == ("01:00", "-06:00")


def test_no_passengers_name_reached_a_log(trial):
    trial.request()
    trial.wait_until_planned()

    assert not [
        name for name in ("web", "worker", "beat") if "Pat" in trial.install.log(name).split()
    ]


def test_the_other_queues_have_workers_that_do_their_work(trial):
    """Keep this last: it moves the clock past the end of every shift."""
    trial.request()
    trial.finish_every_job()
    workers = [trial.install.start_worker(queues=queues) for queues in ("reports", "staffing,push")]
    trial.set_clock(trial.now() + timedelta(days=1))

    with Celery(broker=trial.install.redis.url, set_as_current=False) as sender:
        sender.send_task("reports.tasks.sweep", queue="reports")
        sender.send_task("reports.staffing.tasks.sweep_studies", queue="staffing")
    wait_for(lambda: trial.sql("SELECT 1 FROM reports_report"), "yesterday's report")
    wait_for(lambda: not trial.install.redis.client.llen("staffing"), "the staffing worker")

    assert "unregistered task" not in trial.install.log("worker")
    for worker in workers:
        worker.stop()
