from django.urls import path

from reports.staffing import views

urlpatterns = [
    path("", views.ask, {"kind": "roster"}, name="staffing"),
    path("curve/", views.ask, {"kind": "curve"}, name="staffing-curve"),
    path("what-if/", views.ask, {"kind": "what_if"}, name="staffing-what-if"),
    path("export/", views.export, name="staffing-export"),
    path("studies/<int:pk>/", views.show, name="study"),
    path("studies/<int:pk>/cancel/", views.cancel, name="study-cancel"),
    path("studies/<int:pk>/add-shifts/", views.add_shifts, name="study-add-shifts"),
]
