"""Walking and driving times as people write them: `90`, `1:30`, `1.5 min`, `1m 30s`."""

import re

from django.utils.translation import gettext as _

from airports.files.importer import Option
from airports.files.problems import BadValue, Question, quoted
from airports.files.reading import Reading
from airports.files.values import parse_number
from airports.rules.layout_limits import MAX_CORRIDOR_SECONDS

# The flags that answer the questions of `read_seconds`.
TIME_OPTIONS = (
    Option("unit", "seconds or minutes: the unit of times, where the file has none"),
    Option("point", "thousands or decimals: what the point marks in 1.200 seconds"),
)

_CLOCK = re.compile(r"(?:(\d{1,2}):)?(\d{1,3}):([0-5]\d)(?:\.\d+)?")
_WITH_UNITS = re.compile(
    r"(?:([\d.,]+) ?(?:min(?:ute)?s?\.?|'|m(?= ?\d)))? ?(?:([\d.,]+) ?(?:s|sec(?:ond)?s?\.?|\"))?",
    re.IGNORECASE,
)
_MAYBE_THOUSANDS = re.compile(r"[1-3]\.\d{3}")
_UNITS = {
    "seconds": re.compile(r"(?<![a-z])sec(ond)?s?(?![a-z])|Sec(ond)?s|[ _(]s\)?$"),
    "minutes": re.compile(r"(?<![a-z])min(ute)?s?(?![a-z])|Min(ute)?s"),
}


def read_seconds(reading: Reading, text: str, heading: str, decimal_mark: str = "") -> int:
    """Read a time. A bare number takes the unit that its heading names, or else the user's."""
    seconds: float
    if clock := _CLOCK.fullmatch(text):
        seconds = 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + int(clock[3])
    elif parts := _WITH_UNITS.fullmatch(text):
        seconds = 60 * parse_number(parts[1] or "0") + parse_number(parts[2] or "0")
    elif seconds := parse_number(text, decimal_mark):
        if _unit(reading, text, heading) == "minutes":
            seconds *= 60
        elif seconds < 10 and _MAYBE_THOUSANDS.fullmatch(text) and _is_thousands(reading, text):
            seconds *= 1000
    if not 0 <= seconds <= MAX_CORRIDOR_SECONDS:
        cause = _("%(time)s is not a time of up to %(most)d minutes.")
        raise BadValue(cause % {"time": quoted(text), "most": MAX_CORRIDOR_SECONDS // 60})
    return max(1, round(seconds))


def _unit(reading: Reading, example: str, heading: str) -> str:
    spellings = (heading, heading.lower())
    named = [unit for unit, word in _UNITS.items() if any(map(word.search, spellings))]
    if len(named) == 1 and not reading.answers.get("unit"):
        return named[0]
    choices = (("seconds", _("Seconds")), ("minutes", _("Minutes")))
    text = _("Is the time %s in seconds or in minutes?") % quoted(example)
    return reading.insist(Question("unit", text, choices))


def _is_thousands(reading: Reading, example: str) -> bool:
    choices = (("thousands", example.replace(".", "")), ("decimals", f"{float(example):.1f}"))
    text = _("How many seconds is %s?") % quoted(example)
    return reading.insist(Question("point", text, choices)) == "thousands"
