from tests.dispatch.intake.conftest import airport  # noqa: F401
