"""Each run does whatever is due, so lost and repeated runs do no harm."""

from celery import shared_task

from airports.core.error_list import ErrorList
from airports.models import Airport
from airports.transactions import background
from reports.daily.mail import send_due_mail
from reports.daily.revisions import store_due_reports


@shared_task
def sweep() -> None:
    """Give each airport a task of its own, so that one's bad data does not stop the next."""
    for airport_id in Airport.objects.values_list("pk", flat=True):
        background.enqueue("reports.tasks.update_reports", airport_id)


@shared_task
def update_reports(airport_id: int) -> None:
    if airport := Airport.objects.filter(pk=airport_id).first():
        with ErrorList() as errors:
            with errors.caught(f"Storing the reports of {airport.code}"):
                store_due_reports(airport)
            with errors.caught(f"Sending the reports of {airport.code}"):
                send_due_mail(airport)
