"""Passengers' names, which airlines and desks write in different ways."""

import re
import unicodedata
from enum import IntEnum
from itertools import product
from typing import NamedTuple

from dispatch.rules.short_names import is_short_for

# Longest first, because airlines join the title to the given name: JANEMRS is not JANEMR + S.
_JOINED_TITLES = ("MASTER", "MSTR", "MISS", "MLLE", "PROF", "MRS", "MME", "CHD", "MR", "MS", "DR")
_TITLES = frozenset(
    {*_JOINED_TITLES, "MX", "MISTER", "SIR", "DAME", "REV", "CAPT", "HERR", "FRAU", "SRA", "SRTA"}
)
# Given names that end like a title without carrying one.
_ONLY_LOOKS_TITLED = re.compile(r"(?:[SX]ANDR|^SHAMS|^WILLIAMS)$")
# Müller travels as MUELLER on one airline and as MULLER on another, so an E after A, O or U is
# dropped, even across a space, which airlines leave out. One that ends a given name is no umlaut
# and stays: Joe is not Jo.
_UMLAUT_E = re.compile(r"(?<=[AOU]) ?E+(?![E ])")
# Letters that Unicode does not split into a base letter and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"Ø": "O", "Æ": "AE", "Œ": "OE", "Ł": "L", "Đ": "D", "Ð": "D", "Þ": "TH", "'": "", "’": ""}
)
_UMLAUTS_SPELLED_OUT = str.maketrans({"Ä": "AE", "Ö": "OE", "Ü": "UE", "Ø": "OE", "Å": "AA"})
# The Es that surely stand for an umlaut: those of JOERG and MUELLER, not of MICHAEL or JOEY.
_GIVEN_UMLAUT_E = re.compile(r"(?<=[OU])E(?=[^AEIOULY])")
_SURNAME_UMLAUT_E = re.compile(r"(?<=[OU])E+(?!Y)|(?<=A)E+(?![LY])")
_MALE_TITLES = frozenset({"MR", "MISTER", "MASTER", "MSTR", "SIR", "HERR"})
_FEMALE_TITLES = frozenset({"MRS", "MS", "MISS", "MME", "MLLE", "DAME", "FRAU", "SRA", "SRTA"})
# A boarding pass holds this much of a name, and at least an initial after the surname.
_PASS_NAME_LENGTH = 20
_CUT_SURNAME_LENGTH = 16  # 18 characters, less spaces and the Es of umlauts


class NameMatch(IntEnum):
    NONE = 0
    SIMILAR = 1  # a short form, a part of a surname, or a slip of one letter
    LONGER = 2  # more after the same start of the given names: an initial, a cut, a middle name
    EQUAL = 3


class _Split(NamedTuple):
    """One way to divide a name into given names and surname, each run together."""

    given: str
    surname: str
    plain_given: str  # without the Es of umlauts
    plain_surname: str

    @classmethod
    def of(cls, given: list[str], surname: list[str]) -> "_Split":
        plain_given = "".join(_GIVEN_UMLAUT_E.sub("", word) for word in given)
        joined = "".join(surname)
        return cls("".join(given), joined, plain_given, _SURNAME_UMLAUT_E.sub("", joined))


class Name:
    """A name in every way that it can be read, to compare with others."""

    def __init__(self, text: str) -> None:
        composed = unicodedata.normalize("NFC", text).upper()
        self._splits: set[_Split] = set()
        self._swapped: set[_Split] = set()  # if it was written surname first
        for spelling in {composed, composed.translate(_UMLAUTS_SPELLED_OUT)}:
            given, surname, titles = _parts(spelling)
            words = given + surname
            # With no slash or comma, the surname may start at any word.
            for at in [len(given)] if given else range(1, len(words)) or range(len(words)):
                self._splits.add(_Split.of(words[:at], words[at:]))
                if at:
                    self._swapped.add(_Split.of(words[at:], words[:at]))
        self._digits = re.findall(r"\d+", "".join(words))
        if len(text) == _PASS_NAME_LENGTH and "/" in text:
            titles -= {"MR"}  # It may be what is left of MRS.
        self._sexes = {group for group in (_MALE_TITLES, _FEMALE_TITLES) if group & titles}

    def match(self, other: "Name") -> NameMatch:
        """Return the best match between any readings of the two. A blank name matches none."""
        if self._digits != other._digits:
            return NameMatch.NONE
        pairs = [
            *product(self._splits, other._splits | other._swapped),
            *product(self._swapped, other._splits),
        ]
        best = max((_match(*pair) for pair in pairs), default=NameMatch.NONE)
        if self._sexes and other._sexes and not self._sexes & other._sexes:
            # Mr and Mrs J Doe are two. Beside one full name, it is a title that is wrong.
            is_full = any(len(split.given) > 1 for split in self._splits)
            return best if best is NameMatch.EQUAL and is_full else NameMatch.NONE
        return best


def name_key(text: str) -> str:
    """Return what ``DOE/JANEMRS``, ``Mrs Jane Doe`` and ``Doe, Jane`` have in common.

    The key is the given names and then the surname, without titles, accents, spaces or
    punctuation. It is stored, so it must not change. It is for searching, never for display,
    and two people can share one: Michael and Michal do. `Name` tells them apart.
    """
    return _UMLAUT_E.sub("", " ".join(filter(None, _in_spoken_order(text)))).replace(" ", "")


def differ_by_middle_name(one: str, other: str) -> bool:
    """Say whether one name is the other with more in the middle."""
    return Name(one).match(Name(other)) is NameMatch.LONGER


def _match(one: _Split, other: _Split) -> NameMatch:
    same_given = one.given == other.given or one.plain_given == other.plain_given
    same_surname = one.plain_surname == other.plain_surname
    if (same_given and same_surname) or one.given + one.surname == other.given + other.surname:
        return NameMatch.EQUAL
    short, long = sorted((one.given, other.given), key=len)
    if same_surname:
        if long.startswith(short):
            return NameMatch.LONGER
        is_similar = is_short_for(short, long) or is_short_for(long, short) or _is_slip(short, long)
        # Someone may go by the last of their given names.
        is_similar |= len(short) >= 4 and len(long) >= len(short) + 3 and long.endswith(short)
    elif long.startswith(short):
        part, whole = sorted((one.plain_surname, other.plain_surname), key=len)
        # Half of a double surname, or one that was cut. Smith is no part of Smithson.
        is_part = len(part) >= _CUT_SURNAME_LENGTH or 3 <= len(part) <= len(whole) - 4
        is_similar = is_part and whole.startswith(part)
        if same_given:
            is_similar |= (is_part and whole.endswith(part)) or _is_slip(part, whole)
    else:
        is_similar = False
    return NameMatch.SIMILAR if is_similar else NameMatch.NONE


def _is_slip(short: str, long: str) -> bool:
    """Whether one letter is missing, wrong or swapped with the next.

    Another first or last letter makes another name: Jason and Mason, Maria and Mario.
    """
    start = next((at for at, letter in enumerate(short) if letter != long[at]), len(short))
    rest, longer_rest = short[start:], long[start:]
    if start == 0 or len(short) < 3:
        return False
    is_wrong = len(short) >= 5 and len(rest) > 1 and rest[1:] == longer_rest[1:]
    return is_wrong or rest in (longer_rest[1:], longer_rest[1::-1] + longer_rest[2:])


def _in_spoken_order(text: str) -> list[str]:
    given, surname, _titles = _parts(text)
    return given + surname


def _parts(text: str) -> tuple[list[str], list[str], set[str]]:
    """Return given names, surname and titles. With no slash or comma, all is surname."""
    plain = unicodedata.normalize("NFKD", text).upper().translate(_PLAIN_LETTERS)
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    titles = set(_TITLES.intersection(_words(plain)))
    if "/" in plain:
        before, _, after = plain.lstrip("0123456789 ").partition("/")
        given, joined_title = _split_off_title(_words(after))
        surname = _words(before)
        titles.add(joined_title)
    else:
        before, _, after = plain.partition(",")
        if _words(after) in (["JR"], ["SR"]):
            before, after = plain, ""
        given, surname = _without_titles(_words(after)), _without_titles(_words(before))
    return (given, surname, titles) if given or surname else ([], _words(plain), set())


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def _without_titles(words: list[str]) -> list[str]:
    return [word for word in words if word not in _TITLES]


def _split_off_title(given: list[str]) -> tuple[list[str], str]:
    """Return the given names without titles, and the title that was joined to the last one."""
    untitled = _without_titles(given)
    if not given or untitled != given or _ONLY_LOOKS_TITLED.search(given[-1]):
        return untitled, ""
    title = next((title for title in _JOINED_TITLES if given[-1].endswith(title)), "")
    return [*given[:-1], given[-1].removesuffix(title)], title
