import json

import pytest
from django.core.management import CommandError, call_command

from airports.models import Airport

GRID = "Name,Mon,Tue\nAda Example,E,off\n"


@pytest.fixture
def import_file(db, tmp_path):
    call_command("add_airport", "osl", "--timezone", "Europe/Oslo")

    def import_file(kind, content, *flags):
        (tmp_path / "file").write_text(content)
        call_command("import_file", kind, tmp_path / "file", "--airport", "osl", *flags)

    return import_file


def test_a_dry_run_prints_the_rows_as_understood_and_saves_nothing(import_file, capsys):
    capsys.readouterr()
    import_file("shifts", GRID, "--dry-run", "--json", "--first-day=2027-02-01", "--code=e=6-14")
    report = json.loads(capsys.readouterr().out)

    assert report["errors"] == []
    assert [(r["name"], r["starts_at"]) for r in report["rows"]] == [
        ("Ada Example", "2027-02-01T06:00:00+01:00")
    ]
    airport = Airport.objects.get()
    assert (airport.escorts.count(), airport.shift_templates.count()) == (0, 0)


def test_an_open_question_is_an_error_that_names_its_flag(import_file, capsys):
    capsys.readouterr()
    with pytest.raises(CommandError, match="Nothing was imported"):
        import_file("shifts", GRID, "--json", "--first-day=2027-02-01")
    [error] = json.loads(capsys.readouterr().out)["errors"]
    assert (error["line"], error["column"]) == (2, "Mon")
    assert "--code E=ANSWER" in error["cause"]


def test_a_column_named_by_flag_is_remembered(import_file):
    import_file("escorts", "Kuka\nAda Example\n", "--column", "name=Kuka")
    import_file("escorts", "Kuka\nBo Example\n")
    assert Airport.objects.get().escorts.count() == 2


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("add_airport OSL --timezone UTC", "already exists"),
        ("add_airport BGO --timezone Bergen", "not a time zone"),
        ("add_airport BGO --timezone Factory", "not a time zone"),
        ("import_file escorts missing.csv --airport OSL", "Cannot read missing.csv"),
        ("import_file escorts missing.csv --airport BGO", "Known airports: OSL"),
    ],
)
def test_a_mistaken_command_says_why(import_file, command, cause):
    with pytest.raises(CommandError, match=cause):
        call_command(*command.split())
