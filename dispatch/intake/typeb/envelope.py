"""Cut a text into messages, and take each out of its teletype envelope."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from dispatch.intake.typeb.records import MessageLine, UtcTime

_START = re.compile(r"ZCZC\b.*")
_PRIORITY = re.compile(r"Q[A-Z](?: [A-Z0-9]{7,8})+")
_ADDRESSES = re.compile(r"[A-Z0-9]{7,8}(?: [A-Z0-9]{7,8})*")
_ORIGIN = re.compile(r"\.[A-Z0-9]{7,8}(?: (?:[A-Z0-9]{2,3}/)?(?P<sent>[0-9]{6})?.*)?")
_MARKS = frozenset({"COR", "PDM"})  # a correction; a possible duplicate
_IDENTIFIER = re.compile(r"(?P<marks>(?:(?:COR|PDM) )*)(?P<kind>PAL|CAL|PSM|MVT|MVA|DIV)")
_OTHER_IDENTIFIER = re.compile(r"PNL|ADL|PTM|PFS|PRL|LDM|CPM|UCM|BSM|BTM|ASM|SSM|TPM|SOM")
_TERMINATOR = re.compile(r"END ?(?:PAL|CAL|PSM|PART ?[0-9]{1,3})")
_SOH, _ETX = "\x01", "\x03"
_INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufeff\u200b\ud800-\udfff]")


@dataclass
class Envelope:
    """One message: every line as it came, and what its heading says."""

    lines: list[MessageLine] = field(default_factory=list)
    kind: str = ""
    sent: UtcTime | None = None
    correction: bool = False
    body: list[MessageLine] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)


def split(text: str) -> list[Envelope]:
    """Return the messages of a text. Stray lines come back as a message with no kind."""
    envelopes = [Envelope()]
    for line, opens, closes in _lines(text):
        words = " ".join(line.text.upper().split())
        if words == "NNNN":
            closes = True
        elif words.strip("=-_*"):
            if opens or _begins_another(envelopes[-1], words):
                envelopes.append(Envelope())
            _add(envelopes[-1], line, words)
        if closes or _TERMINATOR.fullmatch(words):
            envelopes.append(Envelope())
    return [envelope for envelope in envelopes if envelope.lines]


def read_clock(digits: str) -> UtcTime | None:
    """Read HHMM or DDHHMM; 2400 is the midnight that ends the day."""
    if not re.fullmatch(
        r"(?:0[1-9]|[12][0-9]|3[01])?(?:(?:[01][0-9]|2[0-3])[0-5][0-9]|2400)", digits
    ):
        return None
    return UtcTime(int(digits[:-4] or 0) or None, int(digits[-4:-2]), int(digits[-2:]))


def _lines(text: str) -> Iterator[tuple[MessageLine, bool, bool]]:
    """Yield each line, with whether a control character starts or ends a message there."""
    # Teletypes end a line with two carriage returns.
    for number, raw in enumerate(re.split(r"\r{0,2}\n|\r", text), start=1):
        for piece in re.split(f"(?<={_ETX})|(?=[{_SOH}\x02])", raw):
            visible = _INVISIBLE.sub("", piece).rstrip()
            yield MessageLine(number, visible), piece.startswith(_SOH), piece.endswith(_ETX)


def _begins_another(current: Envelope, words: str) -> bool:
    if _START.fullmatch(words):
        return True
    if not (current.kind or current.body):
        return False
    if _PRIORITY.fullmatch(words):
        return True
    origin = _ORIGIN.fullmatch(words)
    return bool(
        (origin and origin["sent"])
        or words in _MARKS
        or _IDENTIFIER.fullmatch(words)
        or _OTHER_IDENTIFIER.fullmatch(words)
    )


def _add(envelope: Envelope, line: MessageLine, words: str) -> None:
    is_addressed = bool(envelope.lines)
    envelope.lines.append(line)
    if envelope.kind or envelope.body:
        # One leading space is kept: in a PSM it tells a passenger's lines from the totals.
        envelope.body.append(MessageLine(line.number, " " * line.text[:1].isspace() + words))
    elif identifier := _IDENTIFIER.fullmatch(words):
        envelope.kind = identifier["kind"]
        envelope.correction |= "COR" in identifier["marks"]
    elif origin := _ORIGIN.fullmatch(words):
        envelope.sent = read_clock(origin["sent"] or "")
    elif words in _MARKS:
        envelope.correction |= words == "COR"
    elif not (
        _START.fullmatch(words)
        or _PRIORITY.fullmatch(words)
        or (is_addressed and _ADDRESSES.fullmatch(words))
    ):
        envelope.body.append(MessageLine(line.number, words))
