"""Which of the codes on an airline's list are a request for an escort."""

import re
from collections.abc import Iterable, Mapping

from airports.models import ServiceCode

# These are shown to the escort as notes, but do not need an escort by themselves.
REMARKS = frozenset({"VIP", "CIP", "LANG", "UMNR", "ESAN"})
# Tickets, documents, meals, bags and the like, which some senders copy from the booking.
_UNRELATED = re.compile(
    r"..ML|TKN.|DOC.|CTC.|FQT.|FOID|PSPT|CKIN|CHLD|INFT|BSCT|GRPS|OTHS|.BAG|BULK|EXST|PETC|AVIH|"
    r"BIKE|SPEQ|NSS.|EMIG|TWOV|DEP[AU]|INAD"
)
WHEELCHAIR_GRADES = ("WCHR", "WCHS", "WCHC")


def service_codes(codes: Iterable[str], book: Mapping[str, ServiceCode]) -> list[str]:
    """Return the codes that are about assistance. Unknown codes are kept, as they may be."""
    kept = [c for c in codes if c in book or not (c in REMARKS or _UNRELATED.fullmatch(c))]
    lesser = [grade for grade in WHEELCHAIR_GRADES if grade in kept][:-1]
    return [code for code in dict.fromkeys(kept) if code not in lesser]


def needs_escort(codes: Iterable[str], book: Mapping[str, ServiceCode]) -> bool:
    """Tell whether these codes need an escort. Every wheelchair code (WC..) does."""
    return any(
        code not in book or book[code].escorts or code.startswith("WC")
        for code in service_codes(codes, book)
    )


def notes_of(services: Mapping[str, str], book: Mapping[str, ServiceCode]) -> list[str]:
    """Return the airline's free text, a line for each code."""
    return [
        f"{code}: {text}" if text else code
        for code, text in services.items()
        if (code in REMARKS and code not in book) or (text and service_codes([code], book))
    ]
