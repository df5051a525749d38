from django.urls import path

from dispatch.board.views import decisions, escorts, jobs, page, trips

urlpatterns = [
    path("", page.board, name="board"),
    path("feed/", page.feed, name="board-feed"),
    path("find/", page.find, name="board-find"),
    path("jobs/<int:pk>/", jobs.panel, name="board-job"),
    path("jobs/<int:pk>/times/", jobs.correct, name="board-correct"),
    path("jobs/<int:pk>/here/", jobs.mark_present, name="board-here"),
    path("jobs/<int:pk>/checked/", jobs.check_on, name="board-check-on"),
    path("jobs/<int:pk>/escorts/", decisions.choose_escort, name="board-choose-escort"),
    path("jobs/<int:pk>/hand-over/", decisions.hand_over, name="board-hand-over-job"),
    path("jobs/<int:pk>/<slug:action>/", decisions.decide, name="board-decide"),
    path("assignments/<int:pk>/<slug:step>/", jobs.take_step, name="board-step"),
    path("assignments/<int:pk>/<slug:step>/undo/", jobs.undo_step, name="board-undo"),
    path("alerts/<int:pk>/clear/", jobs.clear_alert, name="board-clear-alert"),
    path("alerts/<int:pk>/uphold/", jobs.uphold, name="board-uphold"),
    path("escorts/sign-in/", escorts.sign_in, name="board-sign-in"),
    path("escorts/<int:pk>/", escorts.panel, name="board-escort"),
    path("escorts/<int:pk>/place/", escorts.locate, name="board-locate"),
    path("escorts/<int:pk>/hand-over/", escorts.hand_over, name="board-hand-over"),
    path("escorts/<int:pk>/stop/", trips.take_stop, name="board-stop"),
    path("escorts/<int:pk>/passengers/", trips.choose_passenger, name="board-choose-passenger"),
    path("escorts/<int:pk>/vehicle/", trips.change_vehicle, name="board-vehicle"),
    path("escorts/<int:pk>/<slug:change>/", escorts.change_duty, name="board-duty"),
]
