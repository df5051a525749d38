from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from airports.management.base import DatabaseCommand
from escortops.operations.backups import BackupRefused, back_up


class Command(DatabaseCommand):
    help = "Write the whole database to one new file, while the service runs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, file: Path, **options: Any) -> None:
        try:
            back_up(file)
        except (BackupRefused, OSError) as error:
            raise CommandError(str(error)) from None
        self.stdout.write(f"Backed up to {file}. It holds passengers’ details: keep it safe.")
