from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from airports.management.base import DatabaseCommand
from escortops.operations.backups import BackupRefused, restore


class Command(DatabaseCommand):
    help = "Fill an empty install from a backup, or from an embedded database file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, file: Path, **options: Any) -> None:
        try:
            restore(file)
        except (BackupRefused, OSError) as error:
            raise CommandError(str(error)) from None
        self.stdout.write(f"Restored {file}.")
