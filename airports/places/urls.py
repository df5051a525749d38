from django.urls import path

from airports.places.views import lounges, stands, zones

urlpatterns = [
    path("lounges/", lounges.lounges, name="handover-places"),
    path("lounges/new/", lounges.new_lounge, name="new-lounge"),
    path("lounges/<int:pk>/", lounges.handover_place, name="handover-place"),
    path("stands/", stands.stands, name="stands"),
    path("stands/new/", stands.stand, name="new-stand"),
    path("stands/<int:pk>/", stands.stand, name="stand"),
    path("zones/", zones.zones, name="zones"),
    path("zones/edit/", zones.zone, name="zone"),
]
