from django.contrib import admin

from airports.web.admin import BY_AIRPORT, RecordAdmin
from reports import models


@admin.register(models.Report)
class ReportAdmin(RecordAdmin):
    list_display = ["date", "airport", "revision", "created_at"]
    list_filter = [BY_AIRPORT]
    ordering = ["-date", "-revision"]


@admin.register(models.Mailing)
class MailingAdmin(RecordAdmin):
    list_display = ["airport", "recipients", "hour"]


@admin.register(models.Study)
class StudyAdmin(RecordAdmin):
    list_display = ["created_at", "airport", "kind", "state"]
    list_filter = [BY_AIRPORT, "kind", "state"]
