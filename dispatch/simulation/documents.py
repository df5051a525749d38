"""JSON files, plain or gzipped, read within a limit and checked against a model."""

import gzip
import json
import reprlib
import zlib
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import cache, lru_cache
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

MAX_MEGABYTES = 32
MAX_BYTES = MAX_MEGABYTES * 2**20
MAX_SECONDS = 14 * 24 * 3600
GZIP_MAGIC = b"\x1f\x8b"

# Pydantic speaks of Python's types, where the reader of the message has JSON in front of them.
WORDING = {
    "missing": "this value is required",
    "model_type": "should be an object",
    "dict_type": "should be an object",
    "tuple_type": "should be a list",
    "too_long": "has more than the limit of {max_length:,} entries",
    "too_short": "should not be empty",
}


class MalformedFile(ValueError):
    """The file cannot be used. The message starts with the path of the bad value, if any."""


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise PydanticCustomError("int_type", "Input should be a valid integer")
    return value


Whole = Annotated[int, BeforeValidator(_not_boolean)]
Seconds = Annotated[Whole, Field(ge=0, le=MAX_SECONDS)]
Name = Annotated[str, Field(min_length=1, max_length=100)]


class Document(BaseModel):
    """An immutable JSON object. Unknown keys are ignored, unless they look like a slip."""

    model_config = ConfigDict(frozen=True, validate_by_name=True, allow_inf_nan=False)

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", by_alias=True, exclude_unset=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_misspelt_keys(cls, data: Any) -> Any:
        if isinstance(data, dict) and cls.model_config.get("extra") != "allow":
            known = _keys(cls)
            for key in data.keys() - known:
                if meant := _closest(key, frozenset(known - data.keys())):
                    context = {"key": key, "meant": meant}
                    raise PydanticCustomError("misspelt", "did you mean '{meant}'?", context)
        return data


@cache
def _keys(model: type[Document]) -> frozenset[str]:
    aliases = [field.alias for field in model.model_fields.values() if field.alias]
    return frozenset([*model.model_fields, *aliases])


@lru_cache(maxsize=1024)
def _closest(key: str, known: Collection[str]) -> str | None:
    return next(iter(get_close_matches(key.lower(), known, 1, cutoff=0.85)), None)


def without_keys(data: Any, path: Sequence[str], keys: tuple[str, ...]) -> Any:
    """Return JSON in which the objects at `path` lack these keys, and any that resemble them."""
    if isinstance(data, list):
        return [without_keys(each, path, keys) if isinstance(each, dict) else each for each in data]
    if not isinstance(data, dict):
        return data
    if not path:
        return {key: value for key, value in data.items() if not _closest(key, keys)}
    if path[0] not in data:
        return data
    return data | {path[0]: without_keys(data[path[0]], path[1:], keys)}


D = TypeVar("D", bound=Document)


def validate(model: type[D], data: Any) -> D:
    """Return `data` as a `model`, or raise `MalformedFile` for its first bad value."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise MalformedFile(_describe(error.errors()[0])) from None


def _describe(error: ErrorDetails) -> str:
    kind, steps, context = error["type"], error["loc"], error.get("ctx", {})
    if kind == "value_error" and not steps:
        return str(context["error"])
    if kind == "misspelt":
        steps, message = (*steps, context["key"]), error["msg"]
    elif kind in WORDING:
        message = WORDING[kind].format(**context)
    else:
        message = f"{error['msg'].removeprefix('Input ')} (found {reprlib.repr(error['input'])})"
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)
    return f"{path.lstrip('.') or 'the file'}: {message}"


def read_json(path: Path) -> Any:
    """Return a file's JSON. Its content, not its name, tells whether it is gzipped."""
    try:
        with path.open("rb") as file:
            zipped = file.peek(2).startswith(GZIP_MAGIC)
            content = (gzip.GzipFile(fileobj=file) if zipped else file).read(MAX_BYTES + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise MalformedFile("the gzipped file is damaged or cut short") from None
    except OSError as error:
        raise MalformedFile(f"cannot read {path}: {error.strerror}") from None
    if len(content) > MAX_BYTES:
        raise MalformedFile(f"the file holds more than the limit of {MAX_MEGABYTES} MB")
    try:
        return json.loads(content)
    except UnicodeDecodeError as error:
        raise MalformedFile(f"byte {error.start} is not UTF-8: save the file as UTF-8") from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise MalformedFile(f"the file is not JSON: {error.msg} at {where}") from None
    except (RecursionError, ValueError):
        raise MalformedFile("the file is nested too deeply or has too long a number") from None


def write_json(data: Any, path: Path) -> None:
    content = json.dumps(data, separators=(",", ":")).encode() + b"\n"
    path.write_bytes(gzip.compress(content, mtime=0) if path.suffix == ".gz" else content)
