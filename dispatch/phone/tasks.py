from celery import shared_task

from dispatch.models import Assignment, PushSubscription
from dispatch.phone import webpush
from dispatch.services import assignments
from dispatch.services.push import News


@shared_task(expires=webpush.KEEP_SECONDS)
def send_push(escort_id: int, news: str) -> None:
    """Send the push if it is still true. A slow push service delays only this queue."""
    subscription = PushSubscription.objects.select_related("escort").filter(pk=escort_id).first()
    if subscription is None:
        return
    held = assignments.held_by(subscription.escort)
    still_true = {
        News.OFFERED: held is not None and held.state == Assignment.State.OFFERED,
        News.CHANGED: held is not None,
        News.TAKEN_BACK: held is None,
    }
    if still_true[News(news)]:
        webpush.send(subscription, News(news))
    elif news == News.TAKEN_BACK and held and held.state != Assignment.State.OFFERED:
        # Their trip goes on, with one passenger fewer.
        webpush.send(subscription, News.CHANGED)
