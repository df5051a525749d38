import pytest

from airports.rules.walking import UNREACHABLE, Edge, Walks

WALKS = Walks(
    "ABCDE", [Edge(0, 1, 60), Edge(0, 1, 90), Edge(1, 2, 30), Edge(2, 3, 10, one_way=True)]
)


def test_the_quicker_of_two_parallel_corridors_counts():
    assert (WALKS.between(0, 2), WALKS.route(0, 2)) == (90, [0, 1, 2])


def test_a_one_way_corridor_gives_no_way_back():
    assert (WALKS.between(2, 3), WALKS.between(3, 2), WALKS.route(3, 2)) == (10, UNREACHABLE, [])


def test_a_corridor_that_takes_no_time_still_joins_its_places():
    assert Walks("AB", [Edge(0, 1, 0)]).route(0, 1) == [0, 1]


@pytest.mark.parametrize(
    ("now", "turning"),
    [(50, (0, 50)), (100, (0, 100)), (101, (1, 160)), (160, (1, 160)), (500, (3, 500))],
)
def test_a_walker_can_turn_only_at_the_next_place(now, turning):
    assert WALKS.progress(0, 3, left_at=100, now=now) == turning


def test_a_walker_with_no_way_to_go_stays_put():
    assert WALKS.progress(0, 4, left_at=0, now=70) == (0, 70)
