"""Base classes that give Django's admin the same access rules and services as the pages."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db import connection
from django.db.models import Model, QuerySet
from django.forms import ModelForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from airports.core.errors import Conflict
from airports.models import Airport, Role, User
from airports.transactions.changes import lock
from airports.web.editing import EditForm


def airports_run_by(request: HttpRequest) -> QuerySet[Airport]:
    assert isinstance(request.user, User)
    return Airport.objects.open_to(request.user, role=Role.ADMIN)


class AirportFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[Any]:
        return list(airports_run_by(request).values_list("pk", "code"))


BY_AIRPORT = ("airport", AirportFilter)


class RecordAdmin(admin.ModelAdmin):
    """Shows the records of the airports that the user is an admin of, and changes none."""

    airport_field = "airport"
    actions = None
    show_full_result_count = False

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        own = {f"{self.airport_field}__in": airports_run_by(request).values("pk")}
        return super().get_queryset(request).filter(**own)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.admin_site.has_permission(request)

    def has_view_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return self.admin_site.has_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False


class RecordForm(EditForm, ModelForm):
    pass


class EditableAdmin(RecordAdmin):
    """Lets the `editable` fields be changed, through the service that `change` calls."""

    editable: tuple[str, ...] = ()
    form: type[ModelForm] = RecordForm

    def get_object(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """For a POST, read the record under its airport's lock, as `EditForm` needs."""
        record = super().get_object(request, *args, **kwargs)
        if record and request.method == "POST" and connection.in_atomic_block:
            lock(getattr(record, "airport", record))
            return super().get_object(request, *args, **kwargs)
        return record

    def change(self, record: Any, by: User, values: dict[str, Any]) -> None:
        raise NotImplementedError

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return self.admin_site.has_permission(request)

    def get_readonly_fields(self, request: HttpRequest, obj: Model | None = None) -> list[str]:
        fields = (field for field in self.opts.fields if field.editable and not field.primary_key)
        return [field.name for field in fields if field.name not in self.editable]

    def save_model(self, request: HttpRequest, obj: Model, form: ModelForm, change: bool) -> None:
        assert isinstance(request.user, User)
        values = {name: getattr(obj, name) for name in form.changed_data}
        self.change(self.get_queryset(request).get(pk=obj.pk), request.user, values)

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().changeform_view(request, *args, **kwargs)
        except Conflict as refusal:
            messages.error(request, refusal.message)
        except ValidationError as refusal:
            messages.error(request, " ".join(refusal.messages))
        return redirect(request.get_full_path())


class HistoryAdmin(RecordAdmin):
    list_display = ["history_date", "history_user", "history_type", "id"]
    list_select_related = ["history_user"]


def register_history(model: Any, airport_field: str = "airport") -> None:
    admin.site.register(model.history.model, HistoryAdmin, airport_field=airport_field)
