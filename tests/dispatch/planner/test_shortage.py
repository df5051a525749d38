from itertools import combinations, product

from hypothesis import given
from hypothesis import strategies as st

from dispatch.planner import Break, CostProfile, Escort, Job, Rules, Shortage, shortages
from tests.dispatch.planner.corridor import MINUTE, TARGETS, TRANSFER, WALKS, planned, snapshot

places, minutes = st.integers(0, 10), st.integers(0, 50).map(lambda n: n * MINUTE)
staffs = st.lists(st.tuples(places, minutes), max_size=3).map(
    lambda drawn: [Escort(id_, *each) for id_, each in enumerate(drawn)]
)
job_lists = st.lists(st.tuples(places, places, minutes, st.integers(1, 600)), max_size=6).map(
    lambda drawn: [Job(id_, *each) for id_, each in enumerate(drawn)]
)


def can_all_be_met(escorts, jobs):
    """Try every way to share out the jobs."""

    def punctual(escort, own):
        place, free_at = escort.place, escort.free_at
        for job in sorted(own, key=lambda job: job.ready):
            if free_at + WALKS.between(place, job.origin) > job.ready:
                return False
            carry = 2 * WALKS.between(job.origin, job.destination) + job.handling
            place, free_at = job.destination, job.ready + carry
        return True

    return any(
        all(
            punctual(e, [j for j, who in zip(jobs, share, strict=True) if who is e])
            for e in escorts
        )
        for share in product(escorts, repeat=len(jobs))
    )


@given(staffs, job_lists)
def test_there_is_a_shortage_exactly_when_no_schedule_meets_every_job(escorts, jobs):
    assert (not shortages(snapshot(escorts, jobs))) == can_all_be_met(escorts, jobs)


@given(staffs, job_lists)
def test_the_escorts_asked_for_are_enough_and_fewer_are_not(escorts, jobs):
    needed = sum(each.escorts_needed for each in shortages(snapshot(escorts, jobs)))

    def settled_by(count):
        """Let extra escorts appear at the best places that there are: where jobs start."""
        return any(
            not shortages(snapshot([*escorts, *extras], jobs))
            for extras in combinations([Escort(9 + j.id, j.origin, 0) for j in jobs], count)
        )

    assert settled_by(needed)
    assert needed == 0 or not settled_by(needed - 1)


@given(staffs, job_lists)
def test_the_flow_keeps_nobody_waiting_when_that_is_possible(escorts, jobs):
    # The theorem is about jobs with fixed ends, here with just enough time for pre-boarding.
    fixed = [
        job._replace(handling=0, stay=True, due=job.ready + 35 * MINUTE + job.handling)
        for job in jobs
    ]
    rules = Rules(CostProfile.PAPER)
    _, plan = planned(escorts, fixed, rules=rules)
    punctual = all(plan.forecasts[job.id].pickup_at == job.ready for job in fixed)
    assert punctual == (not shortages(snapshot(escorts, fixed)))


def test_separate_rushes_are_reported_apart_and_a_quiet_job_in_neither():
    def job(id_, minute):
        return Job(id_, 0, 0, minute * MINUTE, handling=10 * MINUTE, targets=TARGETS)

    jobs = [job(1, 0), job(2, 2), job(3, 100)]
    assert shortages(snapshot([Escort(1, 0, 0)], jobs)) == [Shortage(0, 7 * MINUTE, (1, 2), 1)]
    skilled = job(4, 60)._replace(skills=TRANSFER, escorts=2)
    assert shortages(snapshot([Escort(1, 0, 0)], [*jobs, skilled])) == [
        Shortage(0, 7 * MINUTE, (1, 2), 1),
        Shortage(60 * MINUTE, 65 * MINUTE, (4,), 2),
    ]


def test_an_escort_who_must_be_on_a_break_or_has_gone_home_is_not_counted():
    jobs = [Job(1, 0, 1, 10 * MINUTE)]
    assert not shortages(snapshot([Escort(1, 0, 0)], jobs))
    assert shortages(snapshot([Escort(1, 0, 0, shift_end=MINUTE)], jobs))
    assert shortages(snapshot([Escort(1, 0, 0, breaks=(Break(0, MINUTE, 1800),))], jobs))
