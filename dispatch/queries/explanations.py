"""The stored reasons of assignments and causes of delays, in plain words."""

from django.utils.translation import gettext as _

from airports.models import Airport
from airports.queries.terminal import terminal_of
from dispatch.models import Assignment, Job
from dispatch.planner.plan import Reason
from dispatch.queries.reasons import PLACE_VALUES, describe


def reason_for(assignment: Assignment, airport: Airport | None = None) -> str:
    """Say why this escort has the job. Passing its airport saves a query."""
    if assignment.reason is None:
        return _("Chosen by a dispatcher.")
    if not assignment.reason:
        return ""
    return _with_labels(Reason(*assignment.reason), airport or assignment.airport)


def cause_of(job: Job, airport: Airport | None = None) -> str:
    """Say why a job is, or was, late or unassigned. Empty if it is not."""
    return _with_labels(Reason(*job.cause), airport or job.airport) if job.cause else ""


def why_this_way(job: Job, airport: Airport | None = None) -> str:
    """Say why a passenger shares, rides or goes by a handover place. Empty if they do not."""
    reason = job.why_this_way
    return _with_labels(Reason(*reason), airport or job.airport) if reason else ""


def why_this_route(job: Job, airport: Airport) -> str:
    """Say why a passenger rides or goes by a handover place, and nothing of who else does."""
    if not job.why_this_way:
        return ""
    code, values = job.why_this_way
    return _with_labels(Reason(code, {**values, "others": 0}), airport)


def _with_labels(reason: Reason, airport: Airport) -> str:
    """Return the reason in words, with places' labels. An unknown place keeps its code."""
    known = terminal_of(airport).labels
    codes = {name: str(reason.values[name]) for name in PLACE_VALUES if name in reason.values}
    return describe(reason, **{name: known.get(code, code) for name, code in codes.items()})
