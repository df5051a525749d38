"""The product as an operator gets it: a wheel, installed outside the checkout."""

import gzip
import json
import re
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import pytest
from django.core.management import CommandError, call_command

from tests.conftest import need_services
from tests.stack.client import Client
from tests.stack.install import ROOT, Install
from tests.stack.processes import wait_for

PACKAGES = ("escortops", "airports", "dispatch", "reports")
RELEASE_1 = ROOT / "tests/fixtures/release-1/database.sqlite3.gz"


@pytest.mark.slow
def test_the_wheel_holds_every_file_and_serves_from_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for package in PACKAGES:
        shutil.copytree(
            ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    files = {str(p.relative_to(source)) for n in PACKAGES for p in (source / n).rglob("*.*")}
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert files <= set(wheel.namelist())
        wheel.extractall(site)

    with Install() as install:
        install.environment["PYTHONPATH"] = str(site)
        install.start_embedded()
        link = wait_for(lambda: re.search(r"/setup/admin/\S+", install.log("web")), "the link", 240)
        browser = Client(install.port)

        assert b"<form" in browser.get(link[0])
        assert b"--accent" in browser.get("/static/escortops/base.css")
        assert browser.get("/healthz")["status"] == "ok"


@pytest.mark.slow
def test_the_deployment_check_is_clean():
    with Install() as install:
        install.environment["ESCORTOPS_URL"] = "https://escorts.example.org"

        assert "no issues" in install.python(
            "manage.py", "check", "--deploy", "--fail-level", "WARNING"
        )


def contents(database):
    with closing(sqlite3.connect(database)) as connection:
        tables = connection.execute(
            "SELECT name FROM sqlite_master WHERE type = 'table'"
        ).fetchall()
        return {
            table: sorted(connection.execute(f"SELECT * FROM {table}"), key=repr)
            for (table,) in tables
            if table.startswith(PACKAGES)
        }


@pytest.mark.slow
def test_a_database_of_release_1_moves_to_postgresql_works_there_and_backs_up_whole(tmp_path):
    need_services()
    stored, before, after = (tmp_path / name for name in ("stored", "before", "after"))
    stored.write_bytes(gzip.decompress(RELEASE_1.read_bytes()))
    with Install() as embedded:
        embedded.python("manage.py", "restore", stored)
        embedded.python("manage.py", "shell", "-c", ADD_A_VEHICLE)
        embedded.python("manage.py", "backup", before)
    with Install() as install:
        install.start_services()
        install.python("manage.py", "restore", before)
        install.python("manage.py", "backup", after)

        # New rows get new ids, so the sequences came along.
        assert install.seed("NEW", 1)["id"] > 1
        with pytest.raises(AssertionError, match="Restore only into an empty one"):
            install.python("manage.py", "restore", before)

    counts = {table: len(rows) for table, rows in contents(stored).items()}
    assert counts["dispatch_event"] > 0
    assert len(contents(after)["airports_vehicle"]) == 1
    assert counts.items() <= {table: len(rows) for table, rows in contents(after).items()}.items()
    assert without_json_order(contents(before)) == without_json_order(contents(after))


ADD_A_VEHICLE = """
airport = Airport.objects.get()
kind = airport.vehicle_kinds.create(name="buggy")
airport.shifts.update(vehicle=airport.vehicles.create(kind=kind, name="Buggy 1", zones=["A"]))
airport.corridors.update(drive={"buggy": 20})
airport.places.update(zone="A", opens_at="05:30", closes_at="23:00")
"""


def without_json_order(tables):
    """PostgreSQL keeps a JSON object's keys in an order of its own."""

    def plain(value):
        return json.loads(value) if isinstance(value, str) and value[:1] in ("{", "[") else value

    return {table: [list(map(plain, row)) for row in rows] for table, rows in tables.items()}


def test_a_file_that_is_no_backup_is_refused(db, tmp_path):
    (tmp_path / "notes.txt").write_text("Not a database. " * 100)

    with pytest.raises(CommandError, match="not a whole EscortOps backup"):
        call_command("restore", tmp_path / "notes.txt")
