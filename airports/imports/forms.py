from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from airports.files import FileRefused, Question, Reading, limits

MOST_RADIO_BUTTONS = 4


class UploadForm(forms.Form):
    file = forms.FileField(label=_("File"), required=False, max_length=255)
    text = forms.CharField(
        label=_("Or paste it"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "spellcheck": "false"}),
        help_text=_("Cells copied from a spreadsheet work too. Include the headings."),
    )

    def clean(self) -> dict[str, Any]:
        """Return the `name` and `content` of whichever was given."""
        file, text = self.cleaned_data.get("file"), self.cleaned_data.get("text", "")
        if self.errors:
            return {}
        if bool(file) == bool(text.strip()):
            raise forms.ValidationError(_("Either choose a file or paste its text."))
        if not file:
            return {"name": str(_("Pasted text")), "content": text.encode()}
        try:
            limits.check_bytes(file.size)
        except FileRefused as refusal:
            raise forms.ValidationError({"file": str(refusal)}) from refusal
        return {"name": file.name, "content": file.read()}


class ReviewForm(forms.Form):
    """A reading's questions and its choice of columns, as they stand."""

    def __init__(self, reading: Reading, data: Any = None) -> None:
        super().__init__(data, label_suffix="")
        for key, question in reading.questions.items():
            self.fields[f"answer-{key}"] = _question_field(question, reading.answer_to(question))
        if table := reading.table:
            headings = [("", "—"), *((heading, heading) for heading in table.headings)]
            for column in table.columns:
                self.fields[f"column-{column.key}"] = forms.ChoiceField(
                    label=column.label,
                    choices=headings,
                    required=False,
                    initial=table.heading(column.key) if column.key in table else "",
                )
        # A question's key can hold any text from the file, which will not do for an id.
        for number, field in enumerate(self.fields.values()):
            field.widget.attrs["id"] = f"review-{number}"

    def questions(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("answer-")]

    def columns(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("column-")]

    def changes(self, prefix: str) -> dict[str, str]:
        changed = [name for name in self.changed_data if name.startswith(prefix)]
        return {name.removeprefix(prefix): self.cleaned_data[name] for name in changed}


def _question_field(question: Question, answer: str) -> forms.Field:
    shared: dict[str, Any] = {
        "label": question.text,
        "help_text": question.hint,
        "required": False,
        "initial": answer,
    }
    if not question.choices:
        return forms.CharField(max_length=200, **shared)
    if len(question.choices) <= MOST_RADIO_BUTTONS:
        return forms.ChoiceField(choices=question.choices, widget=forms.RadioSelect, **shared)
    return forms.ChoiceField(choices=[("", "—"), *question.choices], **shared)
