"""Find a person in a message's text and erase them, so that the rest parses as before.

Every line keeps its number, because a message's problems refer to lines.
"""

import re
from collections.abc import Collection, Iterable

from dispatch.intake.typeb import pal, psm
from dispatch.intake.typeb.envelope import split
from dispatch.intake.typeb.lists import LETTERS
from dispatch.intake.typeb.records import ERASED, ListEntry, MessageLine, PassengerList
from dispatch.rules.names import Name, NameMatch, name_key

MOST_WORDS_IN_A_NAME = 6

_WORD = re.compile(r"[^\W\d_]+")
_BAD_COUNT = re.compile(r"^ ?[^\w.\s-]*[0-9]*(?=[^\W\d_]+/)")
# The names that start a name line, or end an element.
_LISTED_NAMES = re.compile(rf"(?:^[^\w.\s]*|(?:^[^\w.]*|-)[0-9]{{1,3}} ?){LETTERS}(?:/{LETTERS})+")
_GIVEN_NAME = re.compile(rf"(?<=/){LETTERS}(?<![ -])")


def entries_in(text: str) -> list[ListEntry]:
    """Return who is listed, even in a message whose heading or counts cannot be read."""
    entries = []
    for envelope in split(text):
        kind = "PSM" if envelope.kind == "PSM" else "PAL"
        listed = PassengerList(kind=kind, day=1, month=1, origin="", destinations=[""])
        if kind == "PSM":
            psm.read_body(listed, envelope.body)
        else:
            body = [
                MessageLine(number, _BAD_COUNT.sub("1", words)) for number, words in envelope.body
            ]
            pal.read_body(listed, body)
        entries += listed.entries
    return [entry for entry in entries if not entry.is_erased]


def may_name(text: str, name: str) -> bool:
    """A quick filter: true for every text with a word of this name, and for some others."""
    letters = _letters(text)
    # Each word is read as a given name, so that a title joined to it comes off.
    return any(_letters(name_key(f"/{word}")) in letters for word in _WORD.findall(name))


def spans_of(name: str, line: str) -> list[tuple[int, int]]:
    """Return where a line spells this name, in any order and with or without a title."""
    if not may_name(line, name):
        return []
    wanted, words = Name(name), list(_WORD.finditer(line))
    spans = [(0, 0)]
    for at, first in enumerate(words):
        for last in reversed(words[at : at + MOST_WORDS_IN_A_NAME]):
            start, end = first.start(), last.end()
            if start >= spans[-1][1] and wanted.match(Name(line[start:end])) is NameMatch.EQUAL:
                spans.append((start, end))
    return spans[1:]


def redact(text: str, gone: Collection[ListEntry], names: Iterable[str]) -> str:
    """Return the text without the entries in `gone`, and without `names` in any other line."""
    lines = dict(enumerate(text.split("\n"), start=1))
    entries = entries_in(text)
    for first in {entry.lines[0] for entry in gone}:
        group = [entry for entry in entries if entry.lines[0] == first]
        if all(entry in gone for entry in group):
            lines |= dict.fromkeys(group[0].lines, ERASED) | {first: f"1{ERASED}"}
        else:
            leaving = [entry.name for entry in group if entry in gone]
            lines |= _without({number: lines[number] for number in group[0].lines}, leaving)
    listed = {number for entry in entries for number in entry.lines}
    for name in names:
        # One word alone may be anyone's name, or no name.
        if len(_WORD.findall(name)) > 1:
            _redact_free_text(lines, listed, name)
    return "\n".join(lines.values())


def _without(group: dict[int, str], names: list[str]) -> dict[int, str]:
    """Take some people off a shared name line, with the elements that are theirs alone."""
    keys = {name_key(name) for name in names}

    def renamed(listed: str) -> str:
        surname = listed.partition("/")[0]
        return _GIVEN_NAME.sub(
            lambda given: ERASED if name_key(f"{surname}/{given[0]}") in keys else given[0], listed
        )

    first = min(group)
    head = pal.ELEMENT_START.split(group[first].upper())[0]
    elements: list[list[MessageLine]] = []
    for number, line in group.items():
        for piece in pal.ELEMENT_START.split(line.upper())[1:]:
            if not (elements and piece.startswith(".RN/")):
                elements.append([])
            elements[-1].append(MessageLine(number, piece))
    if not elements:
        return {first: renamed(head)}
    kept = dict.fromkeys(group, "") | {first: renamed(head)}
    for pieces in elements:
        whole = pieces[0].text.strip()
        for piece in pieces[1:]:
            whole = pal.continued(whole, piece.text)
        value, owners, *_ = *pal.OWNER.split(whole, maxsplit=1), ""
        if renamed(owners) == owners:
            for number, words in pieces:
                kept[number] += words
        elif set(_GIVEN_NAME.findall(renamed(owners))) != {ERASED}:
            kept[pieces[0].number] += f"{value}-{renamed(owners)} "
    return {number: line.strip() or ERASED for number, line in kept.items()}


def _redact_free_text(lines: dict[int, str], listed: set[int], name: str) -> None:
    """Erase a name. In a passenger's lines only the name goes; other lines go whole."""
    is_continued = False
    for number, line in lines.items():
        if number in listed:
            spans = spans_of(name, _LISTED_NAMES.sub(lambda names: "0" * len(names[0]), line))
        else:
            spans = spans_of(name, line)
        is_shared = number in listed or any(line[end:].startswith("/") for _start, end in spans)
        is_continued = not is_shared and bool(spans or (is_continued and line[:1] in (".", " ")))
        if is_continued:
            line = f"SI {ERASED}" if line.upper().startswith("SI ") else ERASED
        else:
            for start, end in reversed(spans):
                line = line[:start] + ERASED + line[end:]
        lines[number] = line


def _letters(text: str) -> str:
    return name_key(" ".join(_WORD.findall(text))).replace("E", "")
