import json
from argparse import ArgumentParser
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from django.core.management import CommandError

from airports.files.times import to_utc
from airports.management.base import DatabaseCommand
from airports.models.airport import validate_timezone
from dispatch.management.playing import progress_bar, read_playable_day, write_file
from dispatch.rehearsal.rehearsal import rehearse
from dispatch.simulation.score import score


class Command(DatabaseCommand):
    help = "Play a day through the real services and database, as a new airport, and score it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("day", type=Path, help="a day file, plain or gzipped")
        parser.add_argument(
            "--airport", required=True, metavar="CODE", help="a code not yet in use"
        )
        parser.add_argument(
            "--start", required=True, help="the day's zero in local time, as 2026-06-01T04:00"
        )
        parser.add_argument("--timezone", default="UTC", metavar="ZONE", help="default: UTC")
        parser.add_argument("--out", type=Path, metavar="OUTCOME", help="write the outcome here")

    def handle(self, **options: Any) -> None:
        validate_timezone(options["timezone"])
        zero = _zero(options["start"], ZoneInfo(options["timezone"]))
        day = read_playable_day(options["day"], options["out"])
        with progress_bar(day, options["verbosity"]) as progress:
            outcome = rehearse(day, options["airport"], zero, options["timezone"], progress)
        self.stdout.write(json.dumps(score(day, outcome).as_json(), indent=2))
        write_file(outcome, options["out"])


def _zero(text: str, zone: ZoneInfo) -> datetime:
    try:
        start = datetime.fromisoformat(text).replace(microsecond=0)
    except ValueError:
        raise CommandError(f"--start: {text!r} is not a time such as 2026-06-01T04:00.") from None
    if not 1971 <= start.year < 3000:
        raise CommandError("--start: give a year from 1971 to 2999.")
    try:
        return to_utc(start, zone)
    except ValueError as error:
        raise CommandError(f"--start: {error}") from error
