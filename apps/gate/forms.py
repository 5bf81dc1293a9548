from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Text
from apps.core.forms.base import Form
from apps.core.forms.fields import Picker, not_in_future
from apps.core.gate import CHECKS, Purpose, Work
from apps.core.models.days import start_of
from apps.core.roles import BENCH
from apps.equipment.models import Equipment
from apps.gate.answers import PARTS
from apps.gate.models import ReasonSetting
from apps.gate.selectors import subject_named
from apps.materials.models import Lot
from apps.methods.models import Method
from apps.people.models import Room, User
from apps.people.selectors import may_grant_departures

ANALYSTS = User.objects.filter(roles__overlap=list(BENCH))


def reason_choices() -> list[tuple[str, Text]]:
    return [("", "—"), *((check.code, check.label) for check in CHECKS.values())]


def work_from(values: dict[str, Any]) -> Work:
    if not any(values[name] for name in PARTS):
        raise ValidationError(_("Name at least one of analyst, method, equipment, lots and room."))
    return Work(
        at=values["at"] or timezone.now(),
        purpose=Purpose(values["purpose"] or Purpose.CLIENT),
        analyst=values["analyst"],
        method=values["method"],
        equipment=list(values["equipment"]),
        lots=list(values["lots"]),
        room=values["room"],
    )


class SeveralPicker(Picker):
    """Ticks for the records already chosen, and a picker that adds one more."""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        return list(dict.fromkeys(filter(None, data.getlist(name))))

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> Any:
        ticks = format_html_join(
            "",
            '<label><input type="checkbox" name="{}" value="{}" checked>{}</label>',
            ((name, code, code) for code in value or ()),
        )
        return super().render(name, None, attrs, renderer) + ticks


class OccasionForm(Form):
    purpose = forms.ChoiceField(label=_("Purpose"), choices=Purpose.choices, required=False)
    at = forms.DateTimeField(label=_("When (if not now)"), required=False, validators=[not_in_future])

    def clean(self) -> None:
        if not self.errors:
            self.work = work_from(self.cleaned_data)


class WorkForm(OccasionForm):
    analyst = forms.ModelChoiceField(ANALYSTS, label=_("Analyst"), required=False)
    method = forms.ModelChoiceField(Method.objects.all(), label=_("Method"), required=False)
    equipment = forms.ModelMultipleChoiceField(
        Equipment.objects.all(), label=_("Equipment"), required=False, widget=SeveralPicker
    )
    lots = forms.ModelMultipleChoiceField(
        Lot.objects.all(), label=_("Lots"), required=False, widget=SeveralPicker
    )
    room = forms.ModelChoiceField(
        Room.objects.all(), label=_("Room (if not the equipment's)"), required=False
    )
    field_order = list(PARTS)


class SubjectField(forms.CharField):
    def clean(self, value: Any) -> Any:
        subject = subject_named(super().clean(value))
        if subject is None:
            raise ValidationError(
                _("There is no such record. Name it as the gate does, such as equipment:BAL-1.")
            )
        return subject


def next_midnight(after: datetime | None = None) -> datetime:
    return start_of(timezone.localdate(after) + timedelta(days=1))


class WaiverForm(Form):
    intro_template = "gate/waiver_intro.html"

    reason_code = forms.ChoiceField(label=_("Reason"), choices=reason_choices)
    subject = SubjectField(label=_("Subject"), help_text=_("As the gate names it, such as equipment:BAL-1."))
    starts_at = forms.DateTimeField(label=_("From"), initial=timezone.now)
    ends_at = forms.DateTimeField(
        label=_("Until"),
        initial=next_midnight,
        help_text=_("Keep it short: it covers any such fault in the period."),
    )
    method = forms.ModelChoiceField(Method.objects.all(), label=_("Only for the method"), required=False)
    analyst = forms.ModelChoiceField(ANALYSTS, label=_("Only for the analyst"), required=False)
    justification = forms.CharField(label=_("Justification"), max_length=4000, widget=forms.Textarea)

    def adjust(self) -> None:
        self.is_entitled = may_grant_departures(self.user)
        self.suggested = subject_named(self.initial.get("subject", ""))
        if self.suggested:
            self.fields["subject"].widget = forms.HiddenInput()


class SettingForm(Form):
    reason_code = forms.ChoiceField(label=_("Reason"), choices=reason_choices)
    effect = forms.ChoiceField(label=_("Effect"), choices=ReasonSetting.Effect.choices)
    justification = forms.CharField(label=_("Why"), max_length=4000, widget=forms.Textarea)
