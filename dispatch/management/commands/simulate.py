import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from dispatch.management.playing import progress_bar, read_playable_day, write_file
from dispatch.simulation import POLICIES, Noise, Simulation


class Command(BaseCommand):
    help = "Play a day file in memory, with no database, and print its score."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("day", type=Path, metavar="DAY", help="a day file, plain or gzipped")
        parser.add_argument(
            "--policy",
            choices=POLICIES,
            default="flow",
            help="the planner (default), the paper's greedy rules, or the planner with foresight",
        )
        parser.add_argument("--out", type=Path, metavar="OUTCOME", help="write the outcome here")
        parser.add_argument(
            "--noise",
            type=int,
            nargs="?",
            const=0,
            metavar="SEED",
            help="vary pace and handling, and add no-shows, late delays and gate changes",
        )

    def handle(
        self, day: Path, policy: str, out: Path | None, noise: int | None, **options: Any
    ) -> None:
        loaded = read_playable_day(day, out)
        simulation = Simulation(loaded, policy, noise=None if noise is None else Noise(noise))
        with progress_bar(loaded, options["verbosity"]) as progress:
            outcome = simulation.run(progress)
        redirections = round(100 * simulation.redirections / max(len(loaded.jobs), 1), 2)
        score = simulation.score().as_json() | {"redirections_per_100_jobs": redirections}
        self.stdout.write(json.dumps(score, indent=2))
        write_file(outcome, out)
