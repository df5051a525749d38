from dispatch.models.assignment import Assignment, Directive
from dispatch.models.escort import Break, Escort, Presence, Shift
from dispatch.models.event import Alert, Event
from dispatch.models.flow_state import FlowState
from dispatch.models.job import Job
from dispatch.models.message import Listing, Message
from dispatch.models.passenger import Passenger
from dispatch.models.push import PushSubscription
from dispatch.models.shift_template import ShiftTemplate
from dispatch.models.trip import Trip
from dispatch.models.uptime import Uptime

__all__ = [
    "Alert",
    "Assignment",
    "Break",
    "Directive",
    "Escort",
    "Event",
    "FlowState",
    "Job",
    "Listing",
    "Message",
    "Passenger",
    "Presence",
    "PushSubscription",
    "Shift",
    "ShiftTemplate",
    "Trip",
    "Uptime",
]
