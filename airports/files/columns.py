"""Recognising an importer's columns under the headings that other people gave them."""

import hashlib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from airports.core.text import Text

# What a heading may carry beside its name: a remark in brackets, a time zone.
REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|(?<![a-z])(utc|gmt|zulu|local|lt)(?![a-z])", re.I)
UTC_HEADING = re.compile(r"(?<![A-Za-z])(?i:utc|gmt|zulu)(?![a-z])|[a-z](Utc|UTC)$|\([Zz]\)")
MAX_HEADING = 200


@dataclass(frozen=True)
class Column:
    """Something that an importer reads from each row.

    Its key, its label and its synonyms all name it, the earlier the better, whatever their case,
    accents, spaces and punctuation. A required column must be there and filled in every row.
    A column with no example is left out of the template.
    """

    key: str
    label: Text
    synonyms: Sequence[str] | str = ()  # a list, or one text with commas
    required: bool = False
    example: str | None = None

    @cached_property
    def ranks(self) -> dict[str, int]:
        synonyms = self.synonyms.split(",") if isinstance(self.synonyms, str) else self.synonyms
        names = dict.fromkeys(map(fold, [self.key, str(self.label), *synonyms]))
        return {name: rank for rank, name in enumerate(names)}


def fold(text: str) -> str:
    """Return only the letters and digits, without case or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def signature(headings: Sequence[str]) -> str:
    """Return a hash of the headings that ignores their order, to recognise a file format."""
    return hashlib.sha256("|".join(sorted(filter(None, map(fold, headings)))).encode()).hexdigest()


def match_columns(
    columns: Sequence[Column], headings: Sequence[str], chosen: Mapping[str, str]
) -> dict[str, int]:
    """Return the position of each column found. The user's choices come before any synonym."""
    found: dict[str, int] = {}
    folded = [fold(heading[:MAX_HEADING]) for heading in headings]
    for column in columns:
        if heading := chosen.get(column.key):
            if heading in headings:
                found[column.key] = headings.index(heading)
            elif fold(heading) in folded:
                found[column.key] = folded.index(fold(heading))

    candidates = sorted(
        (looseness, column.ranks[spelling], index, order, column.key)
        for index, heading in enumerate(headings)
        for looseness, spelling in enumerate(_spellings(heading[:MAX_HEADING]))
        for order, column in enumerate(columns)
        if spelling and spelling in column.ranks and column.key not in chosen
    )
    for *_, index, _order, key in candidates:
        if key not in found and index not in found.values():
            found[key] = index
    return found


def _spellings(heading: str) -> tuple[str, ...]:
    """Return a heading as it is, without remarks, and without a prefix such as `flysfo:`."""
    plain = REMARK.sub("", heading)
    return fold(heading), fold(plain), fold(re.split(r"[:.](?=\w)", plain)[-1])
