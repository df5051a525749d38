"""The min-cost flow planner: plain data in, a plan out. No Django."""

from dispatch.planner.flow import DamagedState
from dispatch.planner.plan import Forecast, Order, Plan, Reason, Shortage, Task, TimelineStep
from dispatch.planner.planner import Planner, shortages, warm_up
from dispatch.planner.snapshot import Booking, Break, Escort, Job, Sighting, Snapshot, TripInHand
from dispatch.rules.demand import SHORT_NOTICE_SECONDS
from dispatch.rules.times import CostProfile, Rules

__all__ = [
    "SHORT_NOTICE_SECONDS",
    "Booking",
    "Break",
    "CostProfile",
    "DamagedState",
    "Escort",
    "Forecast",
    "Job",
    "Order",
    "Plan",
    "Planner",
    "Reason",
    "Rules",
    "Shortage",
    "Sighting",
    "Snapshot",
    "Task",
    "TimelineStep",
    "TripInHand",
    "shortages",
    "warm_up",
]
