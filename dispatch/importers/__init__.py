"""Importing a module registers its kind of file."""

import dispatch.intake.importers.flights
import dispatch.intake.importers.messages
import dispatch.intake.importers.requests
import dispatch.roster.importers.escorts
import dispatch.roster.importers.shifts  # noqa: F401
