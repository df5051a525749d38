from django.urls import path

from dispatch.roster.views import escorts, guide, shifts

urlpatterns = [
    path("setup/", guide.guide, name="setup"),
    path("roster/", shifts.week, name="roster"),
    path("roster/shifts/new/", shifts.shift, name="new-shift"),
    path("roster/shifts/<int:pk>/", shifts.shift, name="shift"),
    path("roster/shifts/<int:pk>/action/", shifts.shift_action, name="shift-action"),
    path("roster/templates/", shifts.templates, name="shift-templates"),
    path("roster/templates/<int:pk>/", shifts.templates, name="shift-template"),
    path("roster/escorts/", escorts.escort_list, name="escorts"),
    path("roster/escorts/new/", escorts.escort, name="new-escort"),
    path("roster/escorts/invite/", escorts.invite, name="invite-escorts"),
    path("roster/escorts/<int:pk>/", escorts.escort, name="edit-escort"),
    path("roster/escorts/<int:pk>/invite/", escorts.invite, name="invite-escort"),
]
