from django.urls import path

from dispatch.desk import views

urlpatterns = [
    path("", views.page, name="desk"),
    path("live/", views.live, name="desk-live"),
    path("preview/", views.preview, name="desk-preview"),
    path("scan/", views.scan, name="desk-scan"),
    path("request/", views.take_request, name="desk-request"),
    path("passengers/<int:pk>/change/", views.change, name="desk-change"),
    path("passengers/<int:pk>/cancel/", views.cancel, name="desk-cancel"),
    path("passengers/<int:pk>/here/", views.here, name="desk-here"),
    path("passengers/<int:pk>/reinstate/", views.reinstate, name="desk-reinstate"),
    path("passengers/<int:pk>/check-on/", views.check_on, name="desk-check-on"),
    path("passengers/<int:pk>/slip/", views.slip, name="desk-slip"),
    path("passengers/<int:pk>/replace-link/", views.replace_link, name="desk-replace-link"),
]
