from django.contrib import admin
from django.contrib.auth import views as auth
from django.urls import URLPattern, URLResolver, include, path, reverse_lazy
from django.views.decorators.cache import cache_page
from django.views.i18n import JavaScriptCatalog
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from airports.accounts.api import SignInView
from airports.accounts.views import WelcomeView
from airports.setup.api import AirportListView
from dispatch.api.duty import PulseView
from escortops.operations import metrics
from escortops.operations.health import healthz
from escortops.pages import first_run, privacy, views
from escortops.web import refusals

admin.autodiscover()

airport_pages: list[URLPattern | URLResolver] = [
    path("", views.airport_home, name="airport"),
    path("", include("airports.imports.urls")),
    path("", include("airports.setup.urls")),
    path("", include("airports.accounts.urls")),
    path("", include("dispatch.roster.urls")),
    path("setup/layout/", include("airports.layouts.urls")),
    path("setup/vehicles/", include("airports.vehicles.urls")),
    path("setup/", include("airports.places.urls")),
    path("board/", include("dispatch.board.urls")),
    path("setup/privacy/", privacy.search_page, name="privacy"),
    path("setup/privacy/erase/", privacy.erase_name_page, name="erase-name"),
    path("setup/privacy/<int:pk>/erase/", privacy.erase_page, name="erase"),
    path("desk/", include("dispatch.desk.urls")),
    path("lounge/", include("dispatch.lounge.urls")),
    path("phone/", include("dispatch.phone.urls")),
    path("", include("dispatch.intake.urls")),
    path("reports/", include("reports.daily.urls")),
    path("staffing/", include("reports.staffing.urls")),
]

airport_api: list[URLPattern | URLResolver] = [
    path("", include("airports.setup.api")),
    path("", include("airports.accounts.api")),
    path("", include("airports.layouts.api")),
    path("", include("airports.vehicles.api")),
    path("", include("dispatch.roster.api")),
    path("", include("dispatch.api.urls")),
    path("passengers/<int:pk>/erase/", privacy.EraseView.as_view(), name="passenger-erase"),
    path("", include("dispatch.intake.api")),
    path("", include("reports.daily.api")),
    path("", include("reports.staffing.api")),
]

api: list[URLPattern | URLResolver] = [
    path("schema/", cache_page(3600)(SpectacularAPIView.as_view()), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    path("pulse/<str:key>/", PulseView.as_view(), name="pulse"),
    path("sign-in/", SignInView.as_view(), name="sign-in"),
    path("airports/", AirportListView.as_view(), name="airports"),
    path("airports/<slug:airport>/", include(airport_api)),
]

urlpatterns = [
    path("", views.home, name="home"),
    path("setup/admin/<str:token>/", first_run.first_admin, name="first-admin"),
    path("setup/airport/", first_run.new_airport, name="new-airport"),
    path("welcome/<str:uidb64>/<str:token>/", WelcomeView.as_view(), name="welcome"),
    path("login/", auth.LoginView.as_view(), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path(
        "password/",
        auth.PasswordChangeView.as_view(
            template_name="registration/password.html", success_url=reverse_lazy("home")
        ),
        name="password",
    ),
    path("airports/<slug:airport>/", include(airport_pages)),
    path("p/", include("dispatch.link.urls")),
    path("messages.js", JavaScriptCatalog.as_view(), name="javascript-catalog"),
    path("api/v1/", include((api, "api"))),
    path("healthz", healthz, name="healthz"),
    path("metrics", metrics.metrics, name="metrics"),
    path("admin/", admin.site.urls),
]

handler400 = refusals.bad_request
handler404 = refusals.not_found
handler500 = refusals.server_error
