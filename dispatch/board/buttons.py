"""The buttons with which a dispatcher records an escort's steps and answers alerts."""

from datetime import timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from airports import clock
from airports.queries.terminal import Terminal
from dispatch.board.radio import what_to_say
from dispatch.models import Alert, Assignment, Escort, Job
from dispatch.services import assignments, disputes, jobs, radio, undo
from dispatch.services.step_order import Step, steps_now


class StepButton(NamedTuple):
    step: Step
    label: str
    # The ids of the places that the step is about.
    origin: int
    destination: int


class Buttons(NamedTuple):
    assignment: Assignment
    steps: list[StepButton]
    undo: Step | None


class OpenAlert(NamedTuple):
    """An open alert in a panel."""

    alert: Alert
    # What to say by radio. Empty for other alerts.
    call: str
    # The escorts on record for a pickup that the alert's escort also reports.
    rivals: list[Escort]


def open_alerts_of(subject: Job | Escort) -> list[OpenAlert]:
    return [
        OpenAlert(alert, what_to_say(alert), _escorts_on_record(alert))
        for alert in subject.alerts.filter(cleared_at=None)
    ]


def _escorts_on_record(alert: Alert) -> list[Escort]:
    team = assignments.team_of(alert.job) if alert.job and disputes.can_uphold(alert) else []
    return [each.escort for each in team]


def buttons_for(assignment: Assignment, terminal: Terminal) -> Buttons:
    """Return the buttons for the assignment's next steps and for undo.

    If a change of place was not yet told by radio, a step has two buttons: one for the new place
    and one for the old.
    """
    job, now = assignment.job, clock.now()
    planned = told = job.origin_id, job.leg_end_id
    steps = steps_now(assignment, now)
    if steps and (since := radio.untold_since(assignment)):
        told = jobs.places_as_of(job, since - timedelta(seconds=1))
        told = told[0], job.via_id or told[1]
    buttons = []
    for step in steps:
        end = {Step.ARRIVED: 0, Step.PICKED_UP: 0, Step.DELIVERED: 1}.get(step)
        if end is None or told[end] == planned[end]:
            buttons.append(StepButton(step, str(step.label), *planned))
            continue
        for places in (planned, told):
            words = {"step": step.label, "place": terminal.place(places[end]).label}
            buttons.append(StepButton(step, _("%(step)s at %(place)s") % words, *places))
    return Buttons(assignment, buttons, undo.last_step(assignment, now))
