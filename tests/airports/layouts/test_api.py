import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from airports.layouts.saving import save_layout
from airports.layouts.starters import starter_layout
from airports.models import FloorPlan
from tests.factories import make_airport, make_passenger, place

API = "/api/v1/airports/TST"
PAGE = "/airports/TST/setup/layout"


def test_the_layout_that_was_read_can_be_changed_and_sent_back_once(api_as, airport):
    admin = api_as("admin")
    layout = admin.get(f"{API}/layout/").json()
    layout["places"].append({"code": "G5", "kind": "gate"})
    saved = admin.put(f"{API}/layout/", layout).json()
    assert (saved["version"], saved["unreachable"]) == (1, ["G5"])
    assert saved["corridors"] == layout["corridors"]
    assert admin.put(f"{API}/layout/", layout).json()["error"]["code"] == "stale_layout"


def test_a_proposal_joins_the_layout_up_and_saves_nothing(api_as, airport):
    places = [{"code": "A1", "kind": "gate"}, {"code": "A2", "kind": "gate", "x": 130}]
    answer = api_as("admin").post(f"{API}/layout/proposal/", {"places": places, "corridors": []})
    assert [(c["seconds"], c["estimated"]) for c in answer.json()["corridors"]] == [(100, True)]
    assert airport.places.count() == 6


def test_places_and_corridors_are_added_changed_and_removed_one_by_one(api_as, airport):
    admin = api_as("admin")
    gate = admin.post(f"{API}/places/", {"code": "G5", "kind": "gate"}).json()["id"]
    ends = {"origin": place(airport, "G4").pk, "destination": gate}
    corridor = admin.post(f"{API}/corridors/", ends | {"seconds": 20}).json()["id"]
    admin.patch(f"{API}/corridors/{corridor}/", {"seconds": 40})
    admin.patch(f"{API}/places/{gate}/", {"code": "H1", "aliases": ["H1A"]})
    query = {"origin": "gate g 3", "destination": "h1a"}
    route = api_as("escort").get(f"{API}/route/", query).json()
    assert [stop["code"] for stop in route["places"]] == ["G3", "G4", "H1"]
    assert (route["seconds"], route["loaded_seconds"]) == (100, 200)

    admin.delete(f"{API}/corridors/{corridor}/")
    assert admin.get(f"{API}/route/", query).json()["seconds"] is None
    admin.delete(f"{API}/places/{gate}/")
    assert "destination" in admin.get(f"{API}/route/", query).json()["error"]["fields"]


@pytest.mark.parametrize(
    "values", [{"code": "g 1"}, {"code": "--"}, {"x": "NaN"}, {"level": 500}, {"aliases": ["G2"]}]
)
def test_a_bad_place_is_refused(api_as, airport, values):
    answer = api_as("admin").post(f"{API}/places/", {"code": "G5", "kind": "gate"} | values)
    assert (answer.status_code, airport.places.count()) == (400, 6)


def test_a_corridor_cannot_lead_to_another_airport(api_as, airport):
    ends = {"origin": place(airport, "G1").pk, "destination": place(make_airport("OTH"), "G2").pk}
    assert api_as("admin").post(f"{API}/corridors/", ends | {"seconds": 5}).status_code == 400


@pytest.mark.parametrize(
    ("role", "closing", "editing"),
    [("admin", 200, 200), ("dispatcher", 200, 403), ("viewer", 403, 403), ("escort", 403, 403)],
)
def test_dispatchers_may_close_a_corridor_but_not_edit_it(api_as, airport, role, closing, editing):
    client, url = api_as(role), f"{API}/corridors/{airport.corridors.last().pk}/"
    assert client.post(f"{url}close/").status_code == closing
    assert client.patch(url, {"seconds": 5}).status_code == editing
    assert airport.corridors.last().closed == (closing == 200)


def test_stranding_a_job_is_a_conflict_until_it_is_forced(api_as, airport):
    make_passenger(airport, destination="G4")
    admin, url = api_as("admin"), f"{API}/corridors/{airport.corridors.last().pk}/"
    assert admin.delete(url).json()["error"]["code"] == "strands_jobs"
    assert admin.delete(f"{url}?force=true").status_code == 204


@pytest.mark.parametrize("route", ["layout", "places", "corridors"])
def test_a_large_layout_takes_few_queries(api_as, airport, django_assert_max_num_queries, route):
    save_layout(airport, starter_layout("ohare"))
    viewer = api_as("viewer")
    with django_assert_max_num_queries(9):
        assert viewer.get(f"{API}/{route}/").status_code == 200


def upload(client, content):
    file = SimpleUploadedFile("plan.png", content, "image/png")
    return client.post(f"{API}/layout/floor-plan/", {"image": file}, format="multipart")


def png(size, mode="RGB"):
    picture = io.BytesIO()
    Image.new(mode, size).save(picture, "PNG")
    return picture.getvalue()


def test_only_the_pixels_of_a_floor_plan_are_served_and_only_to_its_airport(api_as, client):
    admin = api_as("admin")
    plan = upload(admin, png((40, 10)) + b"<script>").json()
    served = admin.get(plan["url"])
    assert (served["Content-Type"], plan["aspect"]) == ("image/webp", 0.25)
    assert b"<script>" not in served.content
    assert client.get(plan["url"]).status_code == 302

    admin.patch(f"{API}/layout/floor-plan/", {"width": 900})
    assert upload(admin, png((10, 10))).json()["width"] == 900
    admin.delete(f"{API}/layout/floor-plan/")
    assert admin.get(plan["url"]).status_code == 404


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'<svg xmlns="http://www.w3.org/2000/svg"/>', "not a PNG"),
        (png((300, 300))[:100], "not a PNG"),
        (png((8000, 8000), "1"), "megapixels"),
    ],
    ids=["svg", "cut short", "huge"],
)
def test_anything_but_a_plain_picture_is_refused(api_as, content, cause):
    assert cause in upload(api_as("admin"), content).json()["error"]["message"]
    assert not FloorPlan.objects.exists()


def test_an_export_downloads_under_the_airports_name(api_as):
    viewer = api_as("viewer")
    assert "TST-layout.geojson" in viewer.get(f"{PAGE}/export.geojson")["Content-Disposition"]
    assert viewer.get(f"{PAGE}/export.exe").status_code == 404
