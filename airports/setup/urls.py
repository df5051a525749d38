from django.urls import path

from airports.setup import views

urlpatterns = [
    path("setup/settings/", views.settings, name="settings"),
    path("setup/standard/", views.standard, name="standard"),
    path("setup/codes/", views.service_codes, name="service-codes"),
    path("setup/codes/new/", views.service_code, name="new-service-code"),
    path("setup/codes/<int:pk>/", views.service_code, name="service-code"),
]
