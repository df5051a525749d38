from django.urls import path

from dispatch.lounge import views

urlpatterns = [
    path("", views.page, name="lounge"),
    path("passengers/<int:pk>/check-on/", views.check_on, name="lounge-check-on"),
]
