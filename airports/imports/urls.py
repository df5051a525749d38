from django.urls import path

from airports.imports import views

urlpatterns = [
    path("import/<slug:kind>/", views.upload, name="import"),
    path("import/<slug:kind>/template/", views.template, name="import-template"),
    path("import/<slug:kind>/<int:upload>/", views.review, name="import-review"),
]
