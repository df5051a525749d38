"""How the report pages write figures and link them to their jobs."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html

from airports.core.wait_classes import WAIT_CLASSES
from airports.rules.standards import WaitClass
from reports.daily import terms
from reports.daily.figures import DailyReport
from reports.daily.formats import BLANK, figure, percent

register = template.Library()

register.filter(percent)
register.filter(figure)


@register.filter
def as_minutes(seconds: float) -> str:
    return figure(seconds / 60)


@register.filter
def group_label(key: str, facet: str) -> str:
    return terms.group_label(facet, key)


@register.filter
def class_label(wait_class: WaitClass) -> str:
    return str(WAIT_CLASSES[wait_class])


@register.filter
def kind_label(kind: str) -> str:
    return terms.group_label("kind", kind)


@register.filter
def meaning(cause: terms.Cause) -> str:
    return str(terms.CAUSE_MEANINGS[cause])


@register.simple_tag(takes_context=True)
def jobs_url(context: template.Context, facet: str = "", key: str = "", **wanted: Any) -> str:
    """Return the address of the jobs behind a figure of the page's report."""
    report: DailyReport = context["report"]
    query = {"airline": report.airline} if report.airline else {}
    query |= {facet: key} if facet else {}
    return reverse("report-jobs", args=[report.airport, report.date], query=query | wanted)


@register.simple_tag(takes_context=True)
def jobs_link(
    context: template.Context, text: Any, facet: str = "", key: str = "", **wanted: Any
) -> str:
    """Write a figure as a link to its jobs, if it has any and this role may list them."""
    if text in (BLANK, "0") or (facet == "code" and not context["sees_codes"]):
        return format_html('<span class="{}">{}</span>', "nil" * (text in (BLANK, "0")), text)
    url = jobs_url(context, facet, key, **wanted)
    return format_html('<a class="figure" href="{}">{}</a>', url, text)


@register.simple_tag
def meter(value: float, whole: float = 1, tone: str = "", mark: float | None = None) -> str:
    """Draw a bar for `value` out of `whole`, with a tick at `mark` percent."""
    tick = format_html('<line x1="{0}%" x2="{0}%" y2="100%"/>', f"{mark:g}") if mark else ""
    return format_html(
        '<svg class="meter {}" aria-hidden="true"><rect class="track" y="3" width="100%" '
        'height="8" rx="2"/><rect y="3" width="{}%" height="8" rx="2"/>{}</svg>',
        *(tone, f"{100 * value / (whole or 1):.1f}", tick),
    )
