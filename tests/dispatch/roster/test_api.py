import pytest

from tests.factories import make_airport, make_escort, make_shift, make_user, minutes, on_duty

API = "/api/v1/airports/TST"


def test_an_escort_and_a_shift_with_a_break_are_added_and_changed(api_as, advance):
    admin = api_as("admin")
    escort = admin.post(f"{API}/escorts/", {"name": "Ada Example", "skills": ["Transfer"]}).json()
    pause = {"earliest": minutes(180), "latest": minutes(240), "seconds": 1800}
    hours = {"escort": escort["id"], "starts_at": minutes(0), "ends_at": minutes(480)}
    shift = admin.post(f"{API}/shifts/", hours | {"breaks": [pause]}).json()
    assert (escort["skills"], shift["breaks"][0]["seconds"]) == (["transfer"], 1800)

    path = f"{API}/shifts/{shift['id']}/"
    assert (
        "within its shift" in admin.patch(path, {"ends_at": minutes(60)}).json()["error"]["message"]
    )
    assert admin.patch(path, {"breaks": [{"seconds": 60}]}).status_code == 400
    assert admin.patch(path, {"ends_at": minutes(60), "breaks": []}).json()["breaks"] == []
    assert admin.post(f"{path}report-absent/").json()["absent"]
    assert admin.get(f"{API}/shifts/?open=true").json()["results"][0]["covers"] == shift["id"]
    assert admin.delete(path).status_code == 204


def test_a_started_shift_cannot_be_deleted(airport, api_as):
    response = api_as("dispatcher").delete(f"{API}/shifts/{on_duty(airport).shifts.get().pk}/")
    assert (response.status_code, response.json()["error"]["code"]) == (409, "shift_worked")


def test_an_escort_sees_only_their_own_shifts(airport, api_as):
    mine, _theirs = (make_shift(make_escort(airport)) for _ in range(2))
    listed = api_as(mine.escort.user).get(f"{API}/shifts/").json()["results"]
    assert [shift["id"] for shift in listed] == [mine.pk]


def test_another_airports_account_cannot_be_given_to_an_escort(api_as):
    outsider = make_user(make_airport("OTH"), "escort")
    response = api_as("admin").post(f"{API}/escorts/", {"name": "Ada", "user": outsider.pk})
    assert list(response.json()["error"]["fields"]) == ["user"]


@pytest.mark.parametrize("route", ["escorts", "shifts", "members", "tokens", "service-codes"])
def test_a_list_holds_its_query_count(airport, api_as, django_assert_max_num_queries, route):
    admin = api_as("admin")
    for _ in range(10):
        make_shift(make_escort(airport))
    with django_assert_max_num_queries(6):
        assert admin.get(f"{API}/{route}/").status_code == 200
