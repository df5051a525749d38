from celery import shared_task

from airports.imports import long_imports, uploads


@shared_task
def erase_abandoned_uploads() -> None:
    uploads.erase_abandoned_uploads()


@shared_task
def finish_import(upload_id: int) -> None:
    long_imports.finish(upload_id)


@shared_task
def restart_lost_imports() -> None:
    long_imports.restart_lost()
