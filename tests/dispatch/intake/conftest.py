import pytest

from tests import factories


@pytest.fixture
def airport(db, advance):
    """London, on summer time, with the clock stopped at noon UTC on 1 June 2026."""
    return factories.make_airport("LHR", timezone="Europe/London")
