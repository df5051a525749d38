"""Looking back and ahead: daily figures, standards and staffing."""

import airports  # noqa: F401  (it keeps moved modules importable)
