"""Housekeeping that reaches across the apps."""

from celery import shared_task
from django.core.management import call_command

from airports.models import Airport
from airports.transactions.background import at_each
from dispatch.intake.services import messages
from dispatch.services import itinerary_batches
from escortops.pages.privacy import apply_retention


@shared_task
def erase_expired() -> None:
    at_each(Airport.objects.all(), apply_retention)
    call_command("clearsessions")


@shared_task
def finish_large_changes() -> None:
    """Finish the work after a large change, in case the process that saved it has died."""
    for chore in (messages.retry_marked, itinerary_batches.apply_marked):
        at_each(Airport.objects.all(), chore)
