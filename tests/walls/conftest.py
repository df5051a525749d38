import pytest

from airports import clock
from airports.accounts.tokens import issue_token
from airports.models import FloorPlan, Upload
from dispatch.intake.services import messages
from dispatch.link.keys import link_url
from dispatch.live import stamps
from dispatch.services.alerts import raise_alert
from tests.factories import job_of, make_flight, make_passenger, make_user, on_duty, replan, tap


@pytest.fixture
def staff(airport, advance):
    """One user of each role. The escort holds the only job."""
    users = {role: make_user(airport, role) for role in ("admin", "dispatcher", "agent", "viewer")}
    return users | {"escort": on_duty(airport).user}


@pytest.fixture
def records(airport, staff, rf):
    """The id of one record of each kind, by the name of its model."""
    admin, escort = staff["admin"], staff["escort"].escorts.get()
    flight = make_flight(airport)
    passenger = make_passenger(
        airport, "Quinlan Zzyzx", notes="Zzyzx", outbound=flight, present_at=clock.now()
    )
    replan(airport)
    FloorPlan.objects.create(
        airport=airport, image=b"x", aspect=1, x=0, y=0, width=9, uploaded_at=clock.now()
    )
    kind = airport.vehicle_kinds.create(name="buggy")
    made = [
        *(kind, airport.vehicles.create(kind=kind, name="Buggy 1")),
        *(passenger, job_of(passenger), tap(escort), escort, escort.shifts.get(), flight),
        *(airport.places.last(), airport.corridors.first(), airport.service_codes.first()),
        airport.trips.get(),
        staff["agent"].memberships.get(),
        issue_token(airport, admin, "Wall screen")[0],
        raise_alert(airport, "escort_help", escort=escort),
        messages.receive(airport, "PAL\nXX9/01JUN TST\n1ZZYZX/QMR .R/WCHR\nENDPAL").new[0],
        Upload.objects.create(airport=airport, user=admin, kind="requests", content=b"name\nZzyzx"),
        airport.shift_templates.create(code="OFF"),
        airport.studies.create(kind="curve", question={"passengers": 80, "layout": "line"}),
    ]
    ids = {type(record).__name__: record.pk for record in made}
    ids["Stand"] = airport.places.create(code="R1", kind="stand").pk
    paths = {"Pulse": stamps.path_for(escort), "Link": link_url(rf.get("/"), passenger)}
    return ids | {name: path.split("/")[-2] for name, path in paths.items()}
