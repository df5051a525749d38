from datetime import date

from django.urls import path, register_converter
from django.urls.converters import StringConverter

from reports.daily import views
from reports.daily.history import YEARS


class DateConverter:
    regex = "[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        if (day := date.fromisoformat(value)).year not in YEARS:
            raise ValueError(value)
        return day

    def to_url(self, value: date | str) -> str:
        return str(value)


class SheetConverter(StringConverter):
    regex = "csv|xlsx"


register_converter(DateConverter, "report_date")
register_converter(SheetConverter, "report_sheet")

urlpatterns = [
    path("", views.latest, name="reports"),
    path("<report_date:day>/", views.report, name="report"),
    path("<report_date:day>.<report_sheet:suffix>", views.report, name="report-file"),
    path("<report_date:day>/jobs/", views.jobs, name="report-jobs"),
    path("<report_date:day>/jobs.<report_sheet:suffix>", views.jobs, name="report-jobs-file"),
    path("<report_date:day>/shifts/", views.shifts, name="report-shifts"),
    path("jobs/<int:pk>/", views.job, name="report-job"),
    path("trends/", views.trends, name="report-trends"),
    path("trends.<report_sheet:suffix>", views.trends, name="report-trends-file"),
    path("e-mail/", views.mailing, name="report-mailing"),
]
