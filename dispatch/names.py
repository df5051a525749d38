"""Passengers' names, which airlines and desks write in different ways."""

import re
import unicodedata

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


def name_key(text: str) -> str:
    """Return what ``DOE/JANEMRS``, ``Mrs Jane Doe`` and ``Doe, Jane`` have in common.

    The key is the given names and then the surname, without titles, accents, spaces or
    punctuation. It is for comparing the passengers of one flight, never for display.
    """
    return _UMLAUT_E.sub("", " ".join(filter(None, _in_spoken_order(text)))).replace(" ", "")


def differ_by_middle_name(one: str, other: str) -> bool:
    """Say whether one name is the other with more in the middle, so perhaps the same person's.

    Airlines run given names together, so this cannot tell Jo Ann from Joan: ask, never merge.
    """
    short, long = sorted((one, other), key=lambda name: len(name_key(name)))
    key, words = name_key(long), _in_spoken_order(short)
    if len(key) == len(name_key(short)):
        return False
    return any(
        key.startswith(name_key(" ".join(words[:split])))
        # A key drops an E that follows a vowel, even at the start of the surname.
        and key.endswith(name_key(" ".join(words[split:])).lstrip("E"))
        for split in range(1, len(words))
    )


def surname_first(text: str) -> str:
    """Return the name as ``DOE JANE``, or the other way round if it was written so already."""
    words = _in_spoken_order(text)
    return " ".join(words[-1:] + words[:-1])


def _in_spoken_order(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text).upper().translate(_PLAIN_LETTERS)
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    if "/" in plain:
        surname, _, given = plain.lstrip("0123456789 ").partition("/")
        words = _without_joined_title(_words(given)) + _words(surname)
    else:
        surname, _, given = plain.partition(",")
        if _words(given) in (["JR"], ["SR"]):
            surname, given = plain, ""
        words = _without_titles(_words(given)) + _without_titles(_words(surname))
    return words or _words(plain)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def _without_titles(words: list[str]) -> list[str]:
    return [word for word in words if word not in _TITLES]


def _without_joined_title(given: list[str]) -> list[str]:
    untitled = _without_titles(given)
    if not given or untitled != given or _ONLY_LOOKS_TITLED.search(given[-1]):
        return untitled
    title = next((title for title in _JOINED_TITLES if given[-1].endswith(title)), "")
    return [*given[:-1], given[-1].removesuffix(title)]
