"""The day: escorts, shifts, passengers, jobs and the plan that joins them."""

import airports  # noqa: F401  (it keeps moved modules importable)
