import pytest

from tests.conftest import need_services
from tests.stack.install import Install

READ_A_TIME = """
from django.db import connection
with connection.cursor() as cursor:
    cursor.execute("SELECT '2026-06-01 14:00:00.25+02'::timestamptz")
    loader = cursor.adapters.get_loader(cursor.description[0].type_code, 0)
    print(loader.__name__, repr(cursor.fetchone()[0]))
"""


@pytest.mark.slow
def test_django_keeps_the_fast_loader_and_times_come_back_in_utc():
    need_services()
    with Install() as install:
        install.start_services()
        seen = install.python("manage.py", "shell", "-v0", "-c", READ_A_TIME)

    assert seen.strip() == (
        "TimeLoader datetime.datetime(2026, 6, 1, 12, 0, 0, 250000, tzinfo=datetime.timezone.utc)"
    )
