"""One bad day or address stops nothing else, and a report says when it is out of date."""

import io
import smtplib
from datetime import timedelta
from importlib import import_module
from types import SimpleNamespace

import openpyxl
import pytest
from django.apps import apps
from django.db import connection

from dispatch.rules.facts import Corrected
from dispatch.services import duty
from dispatch.services.events import record
from reports.daily import revisions
from reports.daily.history import Period, read_lines
from reports.daily.reading import compute_report
from reports.daily.summary import summarise
from reports.models import Mailing, Report
from reports.tasks import update_reports
from tests.reports.daily.history import DAY, Scene

PAGES = "/airports/TST/reports/"
API = "/api/v1/airports/TST/reports/"
ADA, BO = "ada@example.org", "bo@example.org"
FORM = {"recipients": f"{ADA} {BO}", "hour": 6, "send": ""}


@pytest.fixture
def jobs(airport, advance):
    """One job of airline XX and one of YY on each of the last two days, which are stored."""
    jobs = []
    for _ in range(2):
        scene = Scene(airport, advance)
        jobs.append(scene.serve(scene.departing(codes=["WCHR"]), wait=35))
        scene.serve(scene.arriving())
        duty.sign_out(scene.escort.shifts.get())
        advance(days=1)
    update_reports(airport.pk)
    advance(hours=1)
    Mailing.objects.create(airport=airport, recipients=[ADA, BO])
    return jobs


@pytest.fixture
def server(settings, monkeypatch):
    """Stands in for the far end of smtplib, which does its own work up to the socket."""
    server = SimpleNamespace(refuses={}, delivered=[])

    class Session(smtplib.SMTP):
        def __init__(self, *args, **options):
            self.taken = []

        ehlo_or_helo_if_needed = rset = quit = close = lambda self: None

        def mail(self, *args):
            return 250, b""

        def rcpt(self, address, *args):
            if address in server.refuses:
                return server.refuses[address], b"Not here"
            self.taken.append(address)
            return 250, b""

        def data(self, content):
            server.delivered += self.taken
            return 250, b""

    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    monkeypatch.setattr(smtplib, "SMTP", Session)
    return server


def migrate(module, step):
    getattr(import_module(module), step)(apps, SimpleNamespace(connection=connection))


def revision_numbers(airport):
    return [report.revision for report in airport.reports.current()]


def sheet(client, path, title):
    return list(openpyxl.load_workbook(io.BytesIO(client.get(PAGES + path).content))[title].values)


def test_a_time_in_the_year_26_stops_nothing_and_is_taken_back(airport, jobs, mailoutbox, advance):
    job, true = jobs[0], jobs[0].ready_at
    job.amend(ready_at=true.replace(year=26))
    record(Corrected(changes={"ready_at": [true, job.ready_at]}), job=job)
    update_reports(airport.pk)
    assert (revision_numbers(airport), len(mailoutbox)) == ([2, 1], 1)

    migrate("dispatch.migrations.0007_take_back_impossible_corrections", "take_back")
    job.refresh_from_db()
    assert job.ready_at == true


def test_a_day_that_fails_stops_nothing_and_is_tried_again(
    scene, airport, jobs, mailoutbox, monkeypatch
):
    def read(period, works=revisions.read_period):
        return 1 / 0 if period.first == DAY else works(period)

    for job in jobs:
        scene.correct(job, picked_up_at=job.ready_at)
    with monkeypatch.context() as patch:
        patch.setattr(revisions, "read_period", read)
        for _ in range(2):
            scene.play(10)
            with pytest.raises(ZeroDivisionError):
                update_reports(airport.pk)
        assert (revision_numbers(airport), len(mailoutbox)) == ([1, 2], 1)
        assert revisions.is_revision_pending(airport, DAY)

    update_reports(airport.pk)
    assert revision_numbers(airport) == [2, 2]


def test_an_upgrade_revises_the_stored_days_that_now_count_differently(airport, jobs):
    old = airport.reports.first()
    Report.objects.filter(pk=old.pk).update(figures=old.figures | {"mean_wait_minutes": 99})

    migrate("reports.migrations.0002_days_to_revise_and_refused_mail", "revise_stored_days")
    update_reports(airport.pk)

    assert revision_numbers(airport) == [2, 1]


def test_a_report_says_that_a_revision_is_pending_and_then_made(scene, airport, jobs, api_as):
    def marks():
        queries = ("", "?airline=XX", "?airline=YY")
        reports = [client.get(f"{API}{DAY}/{query}").json() for query in queries]
        return [(each["revision_pending"], bool(each["revised_at"])) for each in reports]

    client = api_as("admin")
    scene.correct(jobs[0], picked_up_at=jobs[0].ready_at)
    assert marks() == [(True, False), (True, False), (False, False)]
    assert "A revision is pending" in client.get(f"{PAGES}{DAY}/").text
    assert sheet(client, f"{DAY}.xlsx", "Jobs")[0] == ("Note",)

    update_reports(airport.pk)
    assert marks() == [(False, True), (False, True), (False, False)]
    assert "Revised 3 Jun" in client.get(f"{PAGES}{DAY}/?airline=XX").text
    assert sheet(client, f"{DAY}.xlsx?revision=1", "Jobs")[0] == ("Note",)
    assert len(sheet(client, f"{DAY}.xlsx?revision=2", "Jobs")) == 3


def test_the_csv_gives_local_time_too(airport, jobs, api_as):
    airport.timezone = "America/Chicago"
    airport.save()

    text = api_as("viewer").get(f"{PAGES}{DAY}.csv").text

    assert "breaches,1,ready_at,2026-06-01T12:00:00Z" in text
    assert "breaches,1,ready_at_local,2026-06-01 07:00:00" in text


def test_links_keep_the_airline_and_the_dates(jobs, api_as):
    client = api_as("viewer")

    for path in (f"{DAY}/jobs/", f"jobs/{jobs[0].pk}/"):
        assert f'"{PAGES}{DAY}/?airline=XX"' in client.get(f"{PAGES}{path}?airline=XX").text
    assert f"?date={DAY}&amp;step=month" in client.get(f"{PAGES}trends/?date={DAY}").text


def test_nobody_has_worked_tomorrow(scene):
    scene.serve(scene.departing())

    assert [scene.report(DAY + timedelta(days=n)).escorts.shifts for n in (0, 1)] == [1, 0]


def test_days_read_one_at_a_time_give_the_figures_of_the_whole(airport, jobs):
    period = Period(airport, DAY, DAY + timedelta(days=1))
    report = compute_report(period)
    lines = read_lines(airport, *period.bounds, airport.targets, ())

    whole = summarise(lines, airport.standard, airport.targets, report.escorts)

    assert whole.breaches
    assert whole.unattended
    assert dict(whole).items() <= dict(report).items()


def test_save_and_send_is_that_days_one_mail(airport, jobs, api_as, server, advance):
    client = api_as("admin")
    for _ in range(2):
        assert "on its way" in client.post(f"{PAGES}e-mail/", FORM, "multipart", follow=True).text
    advance(minutes=5)
    update_reports(airport.pk)

    assert server.delivered == [ADA, BO]


@pytest.mark.parametrize(
    ("refused", "said"), [([BO], "only 1 of 2 addresses"), ([ADA, BO], "Nothing was sent")]
)
def test_a_refused_address_is_named(jobs, api_as, server, refused, said):
    server.refuses = dict.fromkeys(refused, 550)

    page = api_as("admin").post(f"{PAGES}e-mail/", FORM, "multipart", follow=True).text

    assert said in page
    assert f"{BO} (550 Not here)" in page
    assert "on its way" not in page


@pytest.mark.parametrize(("code", "delivered"), [(450, [ADA, BO]), (550, [ADA])])
def test_only_an_address_refused_for_now_is_tried_again(airport, jobs, server, code, delivered):
    server.refuses = {BO: code}
    with pytest.raises(smtplib.SMTPException, match="refused 1 of"):
        update_reports(airport.pk)
    server.refuses = {}
    for _ in range(2):
        update_reports(airport.pk)

    assert server.delivered == delivered
