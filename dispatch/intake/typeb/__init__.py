"""Read the IATA Type B messages that matter for assistance. Nothing here uses the database.

``split`` cuts a text into envelopes and ``parse`` reads one. Neither raises on bad input: what
cannot be read comes back as a problem with its line.
"""

from django.utils.translation import gettext as _

from dispatch.intake.typeb import lists, mvt, pal, psm
from dispatch.intake.typeb.envelope import Envelope, split
from dispatch.intake.typeb.records import LineProblem, MessageLine, ParsedMessage

__all__ = ["Envelope", "parse", "split"]

# The standard allows 69 characters a line and 60 lines a part; relayed messages exceed both.
MAX_LINE_LENGTH = 500
MAX_LINES = 2000


def parse(envelope: Envelope) -> ParsedMessage:
    """Read one message."""
    first = (envelope.body or envelope.lines)[0]
    overlong = [line for line in envelope.body if len(line.text) > MAX_LINE_LENGTH]
    try:
        if overlong:
            first = overlong[0]
            raise ValueError(_("The line is over %(most)d characters.") % {"most": MAX_LINE_LENGTH})
        if len(envelope.body) > MAX_LINES:
            raise ValueError(_("The message is over %(most)d lines.") % {"most": MAX_LINES})
        if not envelope.kind:
            raise ValueError(_("This is not a PAL, CAL, PSM, MVT or DIV message."))
        parsed = _read(envelope.kind, first, envelope.body[1:])
    except ValueError as error:
        parsed = ParsedMessage(kind=envelope.kind, problems=[LineProblem(first.number, str(error))])
    parsed.sent, parsed.correction = envelope.sent, envelope.correction
    parsed.problems = sorted(set(parsed.problems))
    return parsed


def _read(kind: str, heading: MessageLine, body: list[MessageLine]) -> ParsedMessage:
    if kind in ("PAL", "CAL", "PSM"):
        listed = lists.read_heading(kind, heading)
        (psm if kind == "PSM" else pal).read_body(listed, body)
        listed.entries = [entry for entry in listed.entries if not entry.is_erased]
        return listed
    movement = mvt.read_heading(kind, heading)
    mvt.read_body(movement, body)
    return movement
