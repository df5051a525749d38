"""How often `/p/` may be called, counted in each web process. docs/agents.md states the limits.

A whole terminal may share one IP address. So only wrong keys count against an address, and they
never block a valid key.
"""

from math import ceil
from typing import Any

from django.http import HttpRequest
from rest_framework.throttling import SimpleRateThrottle

from dispatch.link.keys import LinkKey

# An open page calls 40 times a minute, and a family may have it open on several phones.
READS = "300/minute"
# Counted apart from reads, so that open pages never block a call for help.
PRESSES = "20/minute"
WRONG_KEYS = "30/minute"


def seconds_to_wait(request: HttpRequest, link_key: LinkKey | None) -> int:
    """Count this call, and return 0 if it is within its limit."""
    limit = _LinkThrottle(link_key, is_press=request.method == "POST")
    if limit.allow_request(request, None):  # type: ignore[arg-type]
        return 0
    return max(ceil(limit.wait() or 0), 1)


class _LinkThrottle(SimpleRateThrottle):
    def __init__(self, link_key: LinkKey | None, *, is_press: bool) -> None:
        self.link = link_key and f"{link_key.passenger}:{link_key.serial}:{is_press}"
        self.rate = WRONG_KEYS if link_key is None else PRESSES if is_press else READS
        super().__init__()

    def get_cache_key(self, request: Any, view: Any) -> str:
        return f"link:{self.link}" if self.link else f"link.wrong:{self.get_ident(request)}"
