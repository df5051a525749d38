from django.urls import path

from airports.layouts import views

urlpatterns = [
    path("", views.editor, name="layout"),
    path("starters/<slug:name>/", views.starter, name="layout-starter"),
    path("export.<slug:extension>", views.export, name="layout-export"),
    path("floor-plan.webp", views.floor_plan, name="floor-plan"),
]
