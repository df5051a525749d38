from django.urls import URLPattern, include, path, re_path
from rest_framework.routers import SimpleRouter

from dispatch.api import assignments, duty, jobs, links, overview, passengers, push, trips

router = SimpleRouter()
router.register("passengers", passengers.PassengerViewSet)
router.register("jobs", jobs.JobViewSet)
router.register("assignments", assignments.AssignmentViewSet)
router.register("trips", trips.TripViewSet)
router.register("duty", overview.OnDutyViewSet, basename="duty")
router.register("alerts", overview.AlertViewSet)
router.register("events", overview.EventViewSet)


def _duty_routes(views: type[duty.DutyViewSet], name: str) -> list[URLPattern]:
    taps = (
        *("start-shift", "end-shift", "start-break", "end-break", "here", "help", "hand-over"),
        *("stop", "take-vehicle", "leave-vehicle"),
    )
    return [
        path("", views.as_view({"get": "retrieve"}), name=f"{name}-detail"),
        *(
            path(f"{tap}/", views.as_view({"post": tap.replace("-", "_")}), name=f"{name}-{tap}")
            for tap in taps
        ),
    ]


urlpatterns = [
    path("me/", include(_duty_routes(duty.MeViewSet, "me"))),
    path("me/push/", push.PushView.as_view(), name="me-push"),
    re_path(r"^duty/(?P<pk>[0-9]{1,18})/", include(_duty_routes(duty.DutyViewSet, "duty"))),
    path("passengers/<int:pk>/link/", links.PassengerLinkView.as_view(), name="passenger-link"),
    path("plan/", overview.PlanView.as_view(), name="plan"),
    *router.urls,
]
