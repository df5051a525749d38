"""Today's service level so far, scored as the reports score it."""

from typing import Any

from django.core.cache import cache
from django.utils.translation import get_language

from airports.core.wait_classes import WAIT_CLASSES
from airports.models import Airport
from dispatch.queries import results

# A large airport has thousands of jobs a day, so the figures change slowly and can be cached.
CACHE_SECONDS = 20


def service_level(airport: Airport) -> dict[str, Any]:
    key = f"board.service:{airport.pk}:{get_language()}"
    return cache.get_or_set(key, lambda: _figures(airport), CACHE_SECONDS) or {}


def _figures(airport: Airport) -> dict[str, Any]:
    score = results.service_level(airport)
    return {
        "on_time": score.within_first_target if any(score.attainment.values()) else None,
        "met": score.standard_met,
        "served": score.served,
        "missed": score.missed,
        # Rounded in the same two steps as the report's, so that both show the same digit.
        "mean_wait": round(round(score.mean_wait_minutes, 2), 1),
        "longest_wait": round(round(score.longest_wait_minutes, 2), 1),
        "classes": [
            {
                "name": str(label),
                "targets": [
                    {
                        **each.target._asdict(),
                        "within": each.within,
                        "of": each.total,
                        "met": each.met,
                    }
                    for each in score.attainment.get(wait_class, ())
                ],
            }
            for wait_class, label in WAIT_CLASSES.items()
        ],
    }
