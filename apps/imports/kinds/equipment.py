"""The equipment register, with each item's last checks as the earlier records give them."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.calibration.models import Calibration
from apps.calibration.selectors.history import kinds_for
from apps.calibration.services.recording import record_calibration
from apps.calibration.services.schedules import NOTICE_DAYS, schedule_checks
from apps.core.forms.cells import ChoiceCell, DayCell
from apps.core.forms.tables import TableShape
from apps.core.models import Schedule
from apps.core.models.days import start_of
from apps.core.roles import SUPERVISORS
from apps.equipment.models import Equipment
from apps.equipment.services.register import add_equipment
from apps.imports.kinds.cells import CountCell, cells_for, text_cell
from apps.imports.kinds.rows import OneByOne, Values
from apps.people.models import User

OWN_FIELDS = (
    *("kind", "manufacturer", "model", "serial_number", "capability"),
    *("received_on", "in_service_on", "room", "location"),
)
DAYS_IN_MONTH = 30.4
RESULT_WORDS = {"pass": "passed", "ok": "passed", "fail": "failed"}


class ResultCell(ChoiceCell):
    def read(self, text: str) -> str:
        return RESULT_WORDS.get(text.casefold()) or super().read(text)


class EquipmentKind(OneByOne):
    roles = SUPERVISORS
    listed_as, makes = Equipment, [Equipment, Calibration]
    help = gettext_lazy(
        "An item's last calibration and verification are recorded as carried over from earlier records, "
        "without points. An item with neither is not in service until it passes one."
    )
    most_at_once = 25
    for_all_rows = ["result", "calibrated_by", "every", "kind"]
    shape = TableShape(
        {
            "code": "equipment code, equipment id, asset no, asset number, asset id, asset, tag, id, no",
            "name": "equipment, instrument, description, item",
            "manufacturer": "make, maker",
            "serial_number": "serial, serial no, s/n",
            "capability": "range",
            "received_on": "received, date received",
            "in_service_on": "in service, in service since",
            "calibrated_on": "calibrated, last calibration, calibration date, last cal, cal date",
            "certificate": "certificate no, cert no, calibration certificate",
            "due_on": "due, due date, next calibration, next cal, cal due, next due",
            "every": "interval, calibration interval, interval months, frequency",
            "verified_on": "verified, last verification, last check",
        },
        fixed_units={"every": "months"},
    )

    def declare(self) -> dict[str, forms.Field]:
        return {
            **cells_for(Equipment, "code", "name", required=True),
            **cells_for(Equipment, *OWN_FIELDS),
            "calibrated_on": DayCell(label=_("Last calibrated"), required=False),
            "calibrated_by": text_cell(_("Calibrated by")),
            "certificate": text_cell(_("Certificate number"), 100),
            "verified_on": DayCell(label=_("Last verified"), required=False),
            "result": ResultCell(Calibration.Result.choices, label=_("Result of the checks"), required=False),
            "due_on": DayCell(label=_("Calibration due"), required=False),
            "every": CountCell(label=_("Months between calibrations"), required=False),
        }

    def identity(self, values: Values) -> Any:
        return values["code"]

    def add_one(self, values: Values, actor: User) -> Sequence[models.Model]:
        if self.is_there(Equipment.objects.filter(code=values["code"]).first(), values["name"]):
            return []
        _check_dates(values)
        own = {name: values[name] for name in ("code", "name", *OWN_FIELDS) if name in values}
        item = add_equipment(actor=actor, **own)
        verification, calibration = kinds_for(item)
        checks = [
            (values[name], kind)
            for name, kind in (("calibrated_on", calibration), ("verified_on", verification))
            if name in values
        ]
        made = [self._carry_over(item, kind, day, values, actor) for day, kind in sorted(checks)]
        if terms := _terms(values.get("calibrated_on"), values.get("due_on"), values.get("every")):
            schedule_checks(item, actor=actor, check=calibration, **terms)
        return [item, *made]

    def _carry_over(self, item: Equipment, kind: str, day: date, values: Values, actor: User) -> Calibration:
        """Whoever imports it did not do it, so they are never named as having done so."""
        stated = {} if kind == Calibration.Kind.VERIFICATION else values
        who = stated.get("calibrated_by", "")
        named = list(User.objects.filter(name__iexact=who)[:2])
        person = named[0] if len(named) == 1 else None
        return record_calibration(
            actor=actor,
            equipment=item,
            kind=kind,
            performed_at=start_of(day),
            performed_by=person,
            outside_laboratory="" if person else who or _("Not stated in the earlier records"),
            certificate=stated.get("certificate", ""),
            stated_result=values["result"],
            notes=_(
                "Carried over from earlier records by %s. The day and the result are as stated there; "
                "the time of day, the points and the standards used are not on record here."
            )
            % self.record,
        )


def _check_dates(values: Values) -> None:
    faults: dict[str, Any] = {}
    done = [name for name in ("calibrated_on", "verified_on") if name in values]
    for name in done:
        if values[name] > timezone.localdate():
            faults[name] = _("This date is in the future.")
    if done and "result" not in values:
        faults["result"] = _("Say whether it passed, in a column or for all rows.")
    if "calibrated_on" not in values:
        if "certificate" in values:
            faults["calibrated_on"] = _("Give the day of the calibration that the certificate is for.")
        if "due_on" in values and "every" not in values:
            faults["due_on"] = _("Give the last calibration too, or the months between calibrations.")
    elif values.get("due_on", date.max) <= values["calibrated_on"]:
        faults["due_on"] = _("This is not after the last calibration.")
    if faults:
        raise ValidationError(faults)


def _terms(last: date | None, due: date | None, months: int | None) -> dict[str, Any]:
    """A schedule that first falls due on the stated day."""
    if months is None:
        if not (last and due):
            return {}
        months = max(1, round((due - last).days / DAYS_IN_MONTH))
    follows = last + relativedelta(months=months) if last else None
    # A day that the interval does not give is kept by tying the schedule to the calendar.
    is_tied = last and due and due != follows
    return {
        "every": months,
        "first_due_on": due or follows or timezone.localdate(),
        "basis": Schedule.Basis.CALENDAR if is_tied else Schedule.Basis.COMPLETION,
        "remind_days": min(NOTICE_DAYS, (due - last).days // 2) if last and due else NOTICE_DAYS,
    }
