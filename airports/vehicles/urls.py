from django.urls import path

from airports.vehicles import views

urlpatterns = [
    path("", views.fleet, name="vehicles"),
    path("new/", views.vehicle, name="new-vehicle"),
    path("<int:pk>/", views.vehicle, name="vehicle"),
    path("kinds/new/", views.kind, name="new-vehicle-kind"),
    path("kinds/<int:pk>/", views.kind, name="vehicle-kind"),
]
