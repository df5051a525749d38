import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any, cast

from dispatch.management.playing import read_day, write_file
from reports.management.searching import SearchCommand
from reports.staffing.fleet import fleet_of
from reports.staffing.roster import Roster, RosterSearch
from reports.staffing.search import Level
from reports.staffing.skill_shares import trained_shares

# A day with rides takes several times as long to play.
FEWER_TRIALS = {"patience": 2, "most_trials": 10}


class Command(SearchCommand):
    help = "Find the fewest eight-hour shifts for a day file, and write the day with them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("day", type=Path, help="a day file, plain or gzipped")
        parser.add_argument("--out", type=Path, help="where to write the day with its new shifts")
        parser.add_argument(
            "--level",
            choices=[level.value for level in Level],
            default=Level.STANDARD.value,
            help="what to reach (default: standard, which is ECAC with nobody missed)",
        )
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        day = read_day(options["day"], options["out"])
        on_foot = [escort for escort in day.escorts if not escort.vehicle]
        posts = sorted({escort.place for escort in on_foot}) or day.layout.codes("desk")
        search = RosterSearch(
            days=(day.with_escorts([]),),
            fleet=fleet_of(day.escorts),
            places=tuple(posts or [job.origin for job in day.jobs[:1]]),
            level=options["level"],
            trained=trained_shares([day], [escort.skills for escort in on_foot]),
        )
        if search.has_rides:
            search = search.model_copy(update=FEWER_TRIALS)
        roster = cast(Roster, self.solve([search], options)[0])
        write_file(day.with_escorts(roster.shifts), options["out"])
        summary = {
            "shifts": len(roster.shifts),
            "shifts_before": len(day.escorts),
            "pure_work_shifts": round(roster.pure_work_shifts, 1),
            "level_reached": roster.reached,
        }
        self.stdout.write(json.dumps(summary | roster.scores[0].as_json(), indent=2))
        if not roster.reached:
            self.stderr.write(
                "Even a far larger roster does not reach the level. This one does as well as that."
            )
