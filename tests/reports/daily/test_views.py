import csv
import html
import io
import re
from datetime import timedelta

import openpyxl
import pytest

from airports import clock
from airports.models import Flight
from dispatch.models import Job
from dispatch.services import jobs
from reports.daily.exports import percent
from reports.daily.revisions import store_due_reports
from tests.factories import make_airport, make_user

PAGES = "/airports/TST/reports/"
API = "/api/v1/airports/TST/reports/"


@pytest.fixture
def late(scene, airport):
    """The late one of six jobs of yesterday, which is the only one with its code."""
    for wait in range(5):
        scene.serve(scene.departing(), wait=wait)
    late = scene.serve(scene.arriving(codes=["WCHS"]), wait=35)
    scene.advance(days=1)
    store_due_reports(airport)
    return late


def sheets(response):
    return openpyxl.load_workbook(io.BytesIO(response.content))


def test_reports_open_on_yesterday_or_else_today(scene, api_as, late):
    client = api_as("viewer")

    assert client.get(PAGES).url == f"{PAGES}2026-06-01/"
    scene.advance(days=5)
    assert "No job started on this date" in client.get(PAGES, follow=True).text


def test_every_count_opens_onto_that_many_jobs(api_as, late):
    client = api_as("dispatcher")
    links = re.findall(r'href="([^"]*/jobs/[^"]*)">(\d+)</a>', client.get(PAGES, follow=True).text)
    counts = {(html.unescape(url), int(n)) for url, n in links if not url.endswith(f"/{late.pk}/")}

    assert len(counts) > 10
    for url, count in counts:
        assert client.get(url).context["page"].paginator.count == count, url


def test_a_breach_has_its_timeline_and_cause(scene, api_as, late):
    scene.correct(late, picked_up_at=late.picked_up_at - timedelta(minutes=1))

    page = api_as("dispatcher").get(f"{PAGES}jobs/{late.pk}/")

    titles = [moment.title for moment in page.context["moments"]]
    assert titles.index("Past the 20-minute target") < titles.index("Picked up")
    for text in (
        "Likely cause: too few escorts",
        "Picked up: 13:10 → 13:09",
        "Pat Example",
        "WCHS",
    ):
        assert text in page.text


def test_a_timeline_gives_reasons_and_other_days_and_no_wait_that_never_began(scene, api_as):
    job = scene.arriving(lands_in=60, on_chocks=False)
    jobs.revise_job(job.airport, job, {"due_at": clock.now() + timedelta(days=1)}, why="flight")
    jobs.close_job(job.airport, job, Job.State.CANCELLED, why="list")

    page = api_as("dispatcher").get(f"{PAGES}jobs/{job.pk}/")

    assert [(moment.title, *moment.details) for moment in page.context["moments"]][1:] == [
        ("Changed", "The flight changed. Flight: – → 12:00 on Tue 2 Jun."),
        ("Cancelled", "From an airline’s list."),
    ]


def test_a_viewer_never_gets_a_name_or_one_jobs_code(api_as, late):
    viewer, day = api_as("viewer"), "2026-06-01"
    paths = [f"{day}/", f"{day}/?airline=YY", f"{day}/jobs/"]
    texts = [viewer.get(root + path).text for root in (PAGES, API) for path in paths]
    texts += [viewer.get(PAGES + path).text for path in (f"{day}.csv", f"{day}/jobs.csv")]
    texts += [viewer.get(f"{PAGES}jobs/{late.pk}/").text]
    texts += [str([list(sheet.values) for sheet in sheets(viewer.get(f"{PAGES}{day}.xlsx"))])]

    assert not [text for text in texts if "WCHS" in text or "Pat Example" in text]
    (common,) = viewer.get(f"{API}{day}/").json()["by_code"]
    assert (common["key"], common["mean_minutes"], common["longest_minutes"]) == ("BLND", 2, None)
    for root in (PAGES, API):
        assert viewer.get(f"{root}{day}/jobs/?code=BLND").status_code == 403


def test_only_the_office_of_this_airport_gets_in(airport, api_as, late):
    outsider = make_user(make_airport("OTH"), "admin")

    for root in (PAGES, API):
        answers = [api_as(who).get(f"{root}2026-06-01/") for who in ("agent", "escort", outsider)]
        assert [answer.status_code for answer in answers] == [403, 403, 404]
    assert api_as(outsider).get(f"/airports/OTH/reports/jobs/{late.pk}/").status_code == 404
    assert api_as("dispatcher").get(f"{PAGES}e-mail/").status_code == 403


def test_a_revision_is_marked_and_the_earlier_one_stays_readable(scene, airport, api_as, late):
    scene.correct(late, picked_up_at=late.ready_at)
    store_due_reports(airport)
    client = api_as("viewer")

    assert "This report was revised" in client.get(f"{PAGES}2026-06-01/").text
    assert "A later revision replaces" in client.get(f"{PAGES}2026-06-01/?revision=1").text
    assert client.get(f"{API}2026-06-01/?revision=1").json()["longest_wait_minutes"] == 35
    assert [each["revision"] for each in client.get(API).json()["results"]] == [2]


def test_rest_gives_today_jobs_trends_and_files(api_as, late):
    client = api_as("dispatcher")

    assert client.get(f"{API}today/").json()["revision"] is None
    (job,) = client.get(f"{API}2026-06-01/jobs/?show=breach").json()["results"]
    assert (job["job"], job["faults"], job["codes"]) == (late.pk, ["long_wait"], ["WCHS"])
    assert client.get(f"{API}trends/?step=month").json()["points"][0]["waits"]["served"] == 6
    file = client.get(f"{API}2026-06-01/file/csv/", headers={"Accept": "text/csv"})
    assert "summary,,served,6" in file.text


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("2026-02-30/", 404),
        ("2026-06-01/?revision=9", 404),
        ("2026-06-01/?revision=x", 400),
        ("2026-06-01/jobs/?hour=24", 400),
        ("2026-06-01/jobs/?airline=%00", 400),
        ("trends/?date=01/06/2026", 400),
        ("trends/?date=2026-06-02&through=2026-06-01", 400),
        ("trends/?step=month&through=8999-12-30", 200),
        ("8999-12-31/", 200),
    ],
)
def test_an_odd_query_gets_a_plain_answer(api_as, advance, path, status):
    client = api_as("admin")

    assert [client.get(root + path).status_code for root in (PAGES, API)] == [status] * 2


def test_users_text_cannot_become_a_formula(api_as, late):
    Flight.objects.filter(jobs=late).update(number="=1+1\x07")
    client = api_as("admin")

    rows = list(csv.reader(io.StringIO(client.get(f"{PAGES}2026-06-01/jobs.csv").text)))
    cell = sheets(client.get(f"{PAGES}2026-06-01.xlsx"))["Jobs"]["C7"]

    assert rows[1][2].startswith("'=1+1")
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_the_workbook_holds_real_numbers_and_times(api_as, late):
    book = sheets(api_as("admin").get(f"{PAGES}2026-06-01.xlsx"))

    assert dict(book["Summary"].values)["On time"] == 0.833
    assert book["Breaches"]["D2"].value == late.ready_at.replace(tzinfo=None)


def test_a_share_is_never_rounded_up_to_its_target():
    assert [percent(share) for share in (0.99999, 0.7999, 0.29, 1)] == [
        *("99.9%", "79.9%", "29%", "100%")
    ]
