"""How `airports` tells the apps above it of a change. Receivers run inside its transaction."""

from django.dispatch import Signal

# Sends `change`, a `LayoutChange`. A receiver returns notes for the user, or undoes the change by
# raising `Conflict`.
layout_changed = Signal()
# Sends `airport` and `by`, after a change of the airport's settings or service codes.
settings_changed = Signal()
# Sends `vehicle`, as saved, and `by`, after a change to a vehicle or to its kind. A receiver may
# undo the change by raising `Conflict`.
vehicle_changed = Signal()
# Sends `airport`, `old` and `new`, just before the places of a zone take its new name.
zone_renamed = Signal()
