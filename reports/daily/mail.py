"""The morning e-mail. It holds totals only: no passenger, job or service code."""

from datetime import datetime, timedelta
from smtplib import SMTPException, SMTPRecipientsRefused, SMTPResponseException

from django.conf import settings
from django.core.mail import EmailMultiAlternatives, get_connection
from django.core.mail.backends import smtp
from django.core.mail.message import sanitize_address
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from airports import clock
from airports.core.error_list import ErrorList
from airports.models import Airport
from reports.daily.figures import DailyReport
from reports.daily.formats import figure, percent
from reports.daily.reading import stored_report
from reports.models import Mailing, Report

# After an outage, the reports of this many days are still worth sending.
CATCH_UP = timedelta(days=3)
# “Send now” this soon after a send is taken for the same request made twice.
JUST_SENT = timedelta(minutes=1)
# An SMTP code from here up says that trying again will not help.
PERMANENT = 500

# By address: the SMTP code, and the server's words.
Refused = dict[str, tuple[int, str]]


def can_send() -> bool:
    return settings.EMAIL_BACKEND != "django.core.mail.backends.dummy.EmailBackend"


def send_due_mail(airport: Airport) -> None:
    """Send each recent report once, from the airport's hour on. A failure is tried again."""
    mailing = Mailing.objects.filter(airport=airport).first()
    if not (mailing and mailing.recipients and can_send()):
        return
    now, today = clock.now(), airport.today()
    early = now.astimezone(airport.zone).hour < mailing.hour
    last = today - timedelta(days=2 if early else 1)
    # The first e-mail is yesterday's, not a backlog.
    mailed = airport.reports.filter(date__gte=today - 2 * CATCH_UP, mailed_at__isnull=False)
    begun = mailed.values_list("date", flat=True).first() or today - timedelta(days=1)
    due = airport.reports.current().filter(date__range=(max(begun, today - CATCH_UP), last))
    with ErrorList() as errors:
        for report in due.exclude(date__in=mailed.filter(refused={}).values("date")).defer(
            "figures"
        ):
            with errors.caught(f"The e-mail of {report.date} at {airport.code}"):
                if refused := send_once(report, mailing.recipients):
                    raise SMTPException(f"The mail server refused {len(refused)} of the addresses.")


def send_once(report: Report, recipients: list[str], *, again: bool = False) -> Refused:
    """Send a report to those who lack it, or with `again` to all. Return the refused ones."""
    # Mark it as sent first, always on revision 1, so that only one worker sends it.
    row = Report.objects.filter(airport=report.airport_id, date=report.date, revision=1)
    with transaction.atomic():
        before = row.select_for_update().values("mailed_at", "mailed_to", "refused").get()
        if not (owed := _still_to_send(recipients, again, **before)):
            return {}
        others = {each: why for each, why in before["refused"].items() if each not in owed}
        mailed_to = {*before["mailed_to"], *owed}
        row.update(mailed_at=clock.now(), mailed_to=sorted(mailed_to), refused=others)
    try:
        refused = send_report(report, owed)
    except BaseException:
        row.update(**before)
        raise
    if refused:
        mailed_at = before["mailed_at"] if len(refused) == len(owed) else clock.now()
        mailed_to -= refused.keys()
        row.update(mailed_at=mailed_at, mailed_to=sorted(mailed_to), refused=others | refused)
    return refused


def _still_to_send(
    recipients: list[str],
    again: bool,
    mailed_at: datetime | None,
    mailed_to: list[str],
    refused: Refused,
) -> list[str]:
    if mailed_at is None and not again:
        return [each for each in recipients if each not in refused or refused[each][0] < PERMANENT]
    if mailed_at is None or (again and clock.now() >= mailed_at + JUST_SENT):
        return recipients
    if again:
        return [each for each in recipients if each not in mailed_to]
    return [each for each in recipients if each in refused and refused[each][0] < PERMANENT]


def in_words(refused: Refused) -> str:
    return ", ".join(f"{each} ({code} {words})" for each, (code, words) in refused.items())


def cause_of(error: OSError) -> str:
    if isinstance(error, SMTPResponseException):
        return f"{error.smtp_code} {_decoded(error.smtp_error)}"
    return error.strerror or str(error)


def send_report(report: Report, recipients: list[str]) -> Refused:
    airport = report.airport
    path = reverse("report", args=[airport.code, report.date])
    context = {
        "airport": airport,
        "report": (figures := stored_report(report)),
        "figures": _headline(figures),
        "link": settings.PUBLIC_URL and settings.PUBLIC_URL + path,
    }
    with timezone.override(airport.zone):
        subject, text, html = (
            render_to_string(f"daily/mail/{name}", context)
            for name in ("subject.txt", "body.txt", "body.html")
        )
    # Blind copies: recipients may be of rival airlines.
    message = EmailMultiAlternatives(" ".join(subject.split()), text, bcc=recipients)
    message.extra_headers = {"To": "undisclosed-recipients:;", "Auto-Submitted": "auto-generated"}
    message.attach_alternative(html, "text/html")
    return _send(message)


def _send(message: EmailMultiAlternatives) -> Refused:
    backend = get_connection()
    if not isinstance(backend, smtp.EmailBackend):
        message.send()
        return {}
    # Django drops the server's answer about each address, so smtplib is called here.
    addresses = {sanitize_address(each, "utf-8"): each for each in message.recipients()}
    sender = sanitize_address(message.from_email, "utf-8")
    content = message.message().as_bytes(linesep="\r\n")  # type: ignore[call-arg]
    with backend:
        assert backend.connection is not None
        try:
            refused = backend.connection.sendmail(sender, list(addresses), content)
        except SMTPRecipientsRefused as error:
            # The server may have hung up part of the way through the list. Nobody got the message.
            last = list(error.recipients.values())[-1]
            refused = dict.fromkeys(addresses, last) | error.recipients
    return {addresses[each]: (code, _decoded(words)) for each, (code, words) in refused.items()}


def _decoded(words: bytes | str) -> str:
    return (words.decode(errors="replace") if isinstance(words, bytes) else words)[:200]


def _headline(report: DailyReport) -> list[tuple[str, str]]:
    waits, counts = report.waits, report.counts
    return [
        (_("Served"), figure(report.served)),
        (_("Missed"), figure(report.missed)),
        (_("Too late to preboard"), figure(report.late_preboards)),
        (_("Met within the first target"), percent(waits.on_time_share)),
        (_("Mean wait, min"), figure(waits.mean_minutes, 1)),
        (_("Longest wait, min"), figure(waits.longest_minutes, 1)),
        (_("Breaches"), figure(len(report.breaches))),
        (_("Unattended for over 30 minutes"), figure(len(report.unattended))),
        (_("No-shows"), figure(waits.no_shows)),
        (_("Times edited or missing"), figure(counts["edited"] + counts["missing"])),
        (_("Escorts’ time on jobs"), percent(report.escorts.use if report.escorts else None)),
        (_("Penalty"), figure(report.penalty, 1)),
    ]
