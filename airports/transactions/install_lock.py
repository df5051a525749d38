"""The lock for names that are unique across the install: usernames and airport codes."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.contenttypes.models import ContentType
from django.db import transaction

from airports.models import User


@contextmanager
def install_lock() -> Iterator[None]:
    """Check that a name is free and take it, in one transaction, one caller at a time.

    Do not wait for an airport's lock inside the block: its holder may be waiting for this one.
    """
    with transaction.atomic():
        # A new name has no row to lock, so callers queue on one that every install has.
        row = ContentType.objects.get_for_model(User)
        list(ContentType.objects.select_for_update(no_key=True).filter(pk=row.pk))
        yield
