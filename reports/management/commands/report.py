from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from typing import Any

from airports.management.base import DatabaseCommand
from reports.daily import exports
from reports.daily.reading import report_of
from reports.daily.revision_status import with_revision_status
from reports.daily.revisions import store_report
from reports.daily.tables import report_tables


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date. Give one as YYYY-MM-DD.") from None


class Command(DatabaseCommand):
    help = "Print the service-level report of a local date, or of several dates as one."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--airport", required=True, metavar="CODE")
        parser.add_argument("--date", type=iso_date, help="YYYY-MM-DD; by default, today so far")
        parser.add_argument("--through", type=iso_date, help="the last of several dates")
        parser.add_argument("--airline", type=str.upper, help="only this airline's jobs: UA")
        parser.add_argument("--format", choices=["text", "json", "csv"], default="text")

    def handle(self, *args: Any, **options: Any) -> None:
        airport = self.airport(options["airport"])
        day = options["date"] or airport.today()
        # No worker may be running to notice a late correction.
        if airport.reports.filter(date=day).exists():
            store_report(airport, day)
        report = with_revision_status(
            airport, report_of(airport, day, options["through"], options["airline"])
        )
        if options["format"] == "json":
            self.stdout.write(report.model_dump_json(indent=2))
        elif options["format"] == "csv":
            self.stdout.write(
                exports.report_csv(report, airport.zone).decode("utf-8-sig").replace("\r\n", "\n")
            )
        else:
            self.stdout.write(exports.plain_text(report_tables(report), airport.zone))
