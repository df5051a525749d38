from django.urls import path

from dispatch.intake.views import flights, inbox, manifest

urlpatterns = [
    path("flights/", flights.flight_list, name="flights"),
    path("flights/new/", flights.edit_flight, name="new-flight"),
    path("flights/<int:pk>/", flights.edit_flight, name="flight"),
    path("flights/<int:pk>/manifest/", manifest.manifest, name="flight-manifest"),
    path("flights/<int:pk>/delete/", flights.delete_flight, name="delete-flight"),
    path("inbox/", inbox.inbox, name="inbox"),
    path("inbox/paste/", inbox.paste, name="paste-messages"),
    path("inbox/<int:pk>/", inbox.message_page, name="message"),
    path("inbox/<int:pk>/dismiss/", inbox.dismiss, name="dismiss-message"),
]
