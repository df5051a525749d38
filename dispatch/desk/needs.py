"""A passenger's need as an agent types it: `r`, `WCHS blind`, `cannot walk, deaf`."""

import re
from collections.abc import Collection, Mapping

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports.models import ServiceCode
from dispatch.intake.matching.assistance import WHEELCHAIR_GRADES

# Agents already call the three grades by their last letters.
SHORTHAND = {grade[-1]: grade for grade in WHEELCHAIR_GRADES}
SHORTEST_WORD = 3


def read_needs(text: str, book: Mapping[str, ServiceCode], kept: Collection[str] = ()) -> list[str]:
    """Return the codes meant. `kept` are a passenger's own, which the airport may not know."""
    by_meaning = {entry.meaning.upper(): code for code, entry in book.items()}
    codes = []
    for phrase in re.split(r"[,;+/]", text.upper()):
        words = phrase.split()
        if code := by_meaning.get(" ".join(words)):
            codes.append(code)
        else:
            codes += [word if word in kept else _code_for(word, book) for word in words]
    return list(dict.fromkeys(codes))


def _code_for(word: str, book: Mapping[str, ServiceCode]) -> str:
    if (code := SHORTHAND.get(word, word)) in book:
        return code
    fitting = [
        code
        for code, entry in book.items()
        if len(word) >= SHORTEST_WORD
        and any(name.startswith(word) for name in [code, *entry.meaning.upper().split()])
    ]
    if word == "WHEELCHAIR":
        fitting = [grade for grade in WHEELCHAIR_GRADES if grade in book]
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        raise ValidationError(_("Which need is meant: %s?") % ", ".join(fitting))
    raise ValidationError(_("“%s” is not a need known here. Choose from the list.") % word[:20])
