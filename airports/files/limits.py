"""The sizes past which a file is refused. docs/files.md states them."""

from django.conf import settings
from django.utils.translation import gettext as _

from airports.files.problems import FileRefused

MEGABYTE = 1024 * 1024
MAX_BYTES: int = settings.LARGEST_FILE
MAX_UNZIPPED_BYTES = 100 * MEGABYTE
MAX_ROWS = 100_000
MAX_COLUMNS = 500
MAX_CELLS = 3_000_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise FileRefused(
            _("The file is larger than the limit of %(limit)d MB. Split it and import each part.")
            % {"limit": MAX_BYTES // MEGABYTE}
        )


def check_unzipped_bytes(size: int) -> None:
    if size > MAX_UNZIPPED_BYTES:
        raise FileRefused(
            _("The workbook unzips to more than the limit of %(limit)d MB.")
            % {"limit": MAX_UNZIPPED_BYTES // MEGABYTE}
        )


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise FileRefused(_("The file has more rows than the limit of %s.") % f"{MAX_ROWS:,}")
    if columns > MAX_COLUMNS:
        raise FileRefused(_("The file has more columns than the limit of %s.") % MAX_COLUMNS)
    check_cells(rows * columns)


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise FileRefused(_("The file has more cells than the limit of %s.") % f"{MAX_CELLS:,}")
