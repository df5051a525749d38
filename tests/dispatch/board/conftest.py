import pytest
from django.core.cache import cache
from django.test import Client

from tests.factories import make_user


@pytest.fixture(autouse=True)
def _stopped_clock(advance):
    pass


class Board:
    """A signed-in client of the board's pages."""

    def __init__(self, user):
        self.user, self.client = user, Client()
        self.client.force_login(user)

    def get(self, path, **values):
        return self.client.get(f"/airports/TST/board/{path}", values)

    def post(self, path, **values):
        return self.client.post(f"/airports/TST/board/{path}", values)

    def read(self):
        """Return a fresh feed, with each table as a list of dictionaries."""
        cache.delete_many([f"board.{part}:{self.airport_id}:en-gb" for part in ("feed", "service")])
        feed = self.get("feed/").json()
        board = feed["board"] | {"passengers": feed["passengers"]}
        return board | {
            name: rows(board[name]) for name in ("concerns", "jobs", "escorts", "lounges")
        }

    @property
    def airport_id(self):
        return self.user.memberships.get().airport_id


def rows(table):
    return [dict(zip(table["fields"], row, strict=True)) for row in table["rows"]]


@pytest.fixture
def board_as(airport):
    return lambda role: Board(make_user(airport, role))


@pytest.fixture
def board(board_as):
    return board_as("dispatcher")
