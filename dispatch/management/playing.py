"""What the commands that play a day file share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import CommandError
from tqdm import tqdm

from dispatch.simulation.day import Day, Outcome, load_day, save
from dispatch.simulation.documents import MalformedFile
from dispatch.simulation.servable import unservable_jobs


def read_day(path: Path, out: Path | None) -> Day:
    """Load a day, and refuse a bad destination before the day is played rather than after."""
    try:
        day = load_day(path)
    except MalformedFile as error:
        raise CommandError(f"{path}: {error}") from None
    if out and out.is_dir():
        raise CommandError(f"Cannot write {out}: it is a folder.")
    if out and not out.parent.is_dir():
        raise CommandError(f"Cannot write {out}: there is no folder {out.parent}.")
    if out and out.exists() and out.samefile(path):
        raise CommandError(f"Cannot write {out}: that would overwrite the day.")
    return day


def read_playable_day(path: Path, out: Path | None) -> Day:
    """Load a day as `read_day` does, and refuse one with a job that its shifts can never serve."""
    day = read_day(path, out)
    if problems := list(unservable_jobs(day)):
        more = f" (the first of {len(problems)} such jobs)" if problems[1:] else ""
        raise CommandError(f"{path}: {problems[0]}{more}")
    return day


@contextmanager
def progress_bar(day: Day, verbosity: int) -> Iterator[Callable[[int, int], None]]:
    with tqdm(total=len(day.jobs), unit="job", mininterval=1, disable=not verbosity) as bar:

        def show(done: int, total: int) -> None:
            bar.update(done - bar.n)

        yield show


def write_file(document: Day | Outcome, out: Path | None) -> None:
    if out:
        try:
            save(document, out)
        except OSError as error:
            raise CommandError(f"Cannot write {out}: {error.strerror}.") from None
