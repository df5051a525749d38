from argparse import ArgumentParser
from typing import Any

from airports.management.base import DatabaseCommand
from airports.setup.services import create_airport


class Command(DatabaseCommand):
    help = "Add an airport, with the usual settings and service codes and no layout yet."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code", help="such as ORD, or LHR-5 for one terminal")
        parser.add_argument("--timezone", required=True, metavar="ZONE", help="such as Europe/Oslo")
        parser.add_argument("--name", default="", help="the code, unless given")

    def handle(self, *args: Any, **options: Any) -> None:
        airport = create_airport(
            options["code"], name=options["name"], timezone=options["timezone"]
        )
        self.stdout.write(f"Added {airport.code}, in {airport.timezone}.")
