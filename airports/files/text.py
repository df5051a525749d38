"""From bytes to text or JSON, whatever the file was saved as."""

import codecs
import json
import re
import unicodedata
from typing import Any

from charset_normalizer import from_bytes
from django.utils.translation import gettext as _

from airports.files.problems import FileRefused, Question, quoted
from airports.files.reading import Reading

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = "cp1252"
CODE_PAGES = (WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "mac_roman", "cp850")
BINARY_STARTS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"PK\x03\x04", b"\x1f\x8b")
CONTROL_CODES = re.compile("[\x04-\x08\x0e-\x19]")
STRAY_BYTE = re.compile("[\udc80-\udcff]")
SAMPLE_BYTES = 200_000
# What a wrong code page leaves: accents in a row, or a sign or capital inside a word.
GARBLED = re.compile(
    r"[^\0-\x7f\s]{3}|[a-z][À-ÖØ-ÞŠŒŽŸ]|[A-Z][ŠŒŽŸ][a-z]|[ƒ†‡ˆ‰˜¤¦¨¬¯¸]"
    r"|[A-Za-z][‚„¡-¬®-³µ¶¹¼-¿÷™][A-Za-z]|[£¥³¹¼¾][a-z]{2}|[a-z][”“][a-z]"
)


def read_text(reading: Reading) -> str:
    """Return the file's text with `\\n` line ends and composed accents."""
    if reading.content.startswith(BINARY_STARTS):
        raise FileRefused(_("This is not a text file. It looks like a PDF, picture or archive."))
    text = _decode(reading).lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text and CONTROL_CODES.search(text):
        raise FileRefused(_("This is not a text file, or it is damaged."))
    text = text.replace("\0", "")  # what fixed-width exports pad with
    if not text.strip():
        raise FileRefused(_("The file is empty."))
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def parse_json(text: str) -> Any:
    """Return the value of a JSON document, or the list of values in JSON Lines."""
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return _parse_json_lines(text)
    except json.JSONDecodeError as error:
        cause = _("This is not valid JSON: %(reason)s.") % {"reason": error.msg}
        raise FileRefused(cause, error.lineno) from error
    except (RecursionError, ValueError) as error:
        raise FileRefused(_("The JSON is nested too deeply or holds a huge number.")) from error


def _parse_json_lines(text: str) -> list[Any]:
    values = []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            if line.strip():
                values.append(json.loads(line))
        except json.JSONDecodeError as error:
            error.lineno = number
            raise
    return values


def _decode(reading: Reading) -> str:
    content = reading.content
    encoding = _marked_encoding(content)
    if not encoding:
        try:
            return content.decode()
        except UnicodeDecodeError:
            if mended := _decode_mixed(reading):
                return mended
            encoding = _code_page(reading)
    try:
        return content.decode(encoding)
    except (LookupError, ValueError) as error:
        cause = _("The file cannot be read in the encoding %(name)s.")
        raise FileRefused(cause % {"name": quoted(encoding)}) from error


def _decode_mixed(reading: Reading) -> str | None:
    """Read a UTF-8 file into which a few Western European letters were typed or pasted."""
    text = reading.content.decode(errors="surrogateescape")
    strays = len(STRAY_BYTE.findall(text))
    if (
        2 * strays > len(text) - len(text.encode("ascii", "ignore"))
        or "encoding" in reading.answers
    ):
        return None
    text = STRAY_BYTE.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode(WESTERN, "replace"), text)
    if "\ufffd" in text or GARBLED.search(text):
        return None
    reading.note(_("The file mixes two encodings: check names with accents."))
    return text


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # UTF-16 with no byte order mark has a zero byte beside each Latin letter.
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 4:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 4:
        return "utf-16-be"
    return None


def _code_page(reading: Reading) -> str:
    """Choose Western European where it reads well, and otherwise let the user see and choose."""
    if b"\0" in reading.content.rstrip(b"\0"):
        raise FileRefused(_("This is not a text file, or it is damaged."))
    accented = [line for line in reading.content.splitlines() if not line.isascii()]
    sample = b"\n".join(accented)[:SAMPLE_BYTES].rsplit(b"\n", len(accented) > 1000)[0]
    western = sample.decode(WESTERN, "replace")
    reads_well = "\ufffd" not in western and not GARBLED.search(western)
    given = reading.answers.get("encoding")

    examples: dict[str, str] = {}
    detected = [match.encoding for match in from_bytes(sample)][:4]
    for encoding in [*CODE_PAGES, *detected] if reads_well else [*detected, *CODE_PAGES]:
        words = re.split(r"[\s,;|\"]+", sample.decode(encoding, "replace"))
        example = " ".join(list(dict.fromkeys(w for w in words if not w.isascii()))[:4])
        if "\ufffd" not in example:
            examples.setdefault(example, encoding)
    choices = tuple((name, f"{quoted(example)} ({name})") for example, name in examples.items())
    text = _("The file does not say its encoding. Which of these reads correctly?")
    question = Question("encoding", text, choices, default=WESTERN if reads_well else "")
    if given and given not in examples.values():
        return given
    if reads_well and not given:
        reading.note(_("The file is not in Unicode. It was read as Western European: check names."))
    return reading.insist(question)
