"""Reading what an instrument sends."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from functools import cache, partial
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.api.objects import Readers, read_object
from apps.core.forms.fields import read_number, within_living_memory
from apps.core.rows import select_row, select_rows
from apps.equipment.models import Equipment
from apps.materials.models import Lot
from apps.methods.models import Method, Parameter
from apps.people.models import User
from apps.qc.models import Chart, Reading
from apps.qc.services.readings import Entry
from labstats.constants import MAX_SUBGROUP


def _text(most: int) -> Callable[[Any], str]:
    def read(value: Any) -> str:
        if not isinstance(value, str | int) or isinstance(value, bool) or "\0" in str(value):
            raise ValidationError(_("Send a text."))
        if len(str(value)) > most:
            raise ValidationError(_("This has at most %d characters.") % most)
        return str(value).strip()

    return read


def _numbers(value: Any) -> list[Decimal]:
    if not isinstance(value, list) or len(value) > MAX_SUBGROUP:
        raise ValidationError(_("Send a list of up to %d numbers.") % MAX_SUBGROUP)
    return [read_number(item) for item in value]


def _count(value: Any) -> int:
    number = read_number(value)
    if number not in range(1, MAX_SUBGROUP + 1):
        raise ValidationError(_("Send a whole number from 1 to %d.") % MAX_SUBGROUP)
    return int(number)


def _moment(value: Any) -> datetime:
    try:
        moment = datetime.fromisoformat(value)
    except (TypeError, ValueError):
        raise ValidationError(_("Send a time such as 2026-03-04T08:15:00Z.")) from None
    within_living_memory(moment)
    if timezone.is_aware(moment):
        return moment
    local = timezone.make_aware(moment)
    if local.utcoffset() != local.replace(fold=1).utcoffset():
        raise ValidationError(_("The clocks changed at this time. Add its offset from UTC."))
    return local


def _purpose(value: Any) -> str:
    if value not in Reading.Purpose.values:
        raise ValidationError(_("Send one of: %s.") % ", ".join(Reading.Purpose.values))
    return str(value)


READERS: Readers = {
    **dict.fromkeys(("chart", "material", "parameter", "equipment", "method", "analyst", "unit"), _text(80)),
    **dict.fromkeys(("average", "range", "size"), read_number),
    "values": _numbers,
    "n": _count,
    "measured_at": _moment,
    "purpose": _purpose,
    "note": _text(300),
    "external_id": _text(100),
}
NAMED: dict[str, tuple[Any, str]] = {
    "chart": (Chart, "number"),
    "material": (Lot, "code"),
    "parameter": (Parameter, "code"),
    "equipment": (Equipment, "code"),
    "method": (Method, "code"),
    "analyst": (User, "login"),
}


class EntryReader:
    """Turns JSON objects into entries, looking each code up once."""

    def __init__(self, user: User) -> None:
        self.user = user
        self.own = select_row(Equipment, "account_id = %s", user.pk) if user.is_instrument else None
        if self.own:
            user.equipment = self.own
        self.find = cache(self._find)
        self.readers = READERS | {name: partial(self._named, name) for name in NAMED}
        self.chart_for = cache(self._chart_for)

    def read(self, sent: Any) -> Entry:
        values = read_object(sent, self.readers, absent=(None, ""))
        equipment = values.setdefault("equipment", self.own)
        if self.own and equipment != self.own:
            raise PermissionDenied(_("This token can post only for %s.") % self.own)
        named = [values.pop(name, None) for name in ("chart", "material", "parameter", "method")]
        chart = self.chart_for(*named, equipment)
        if values.pop("unit", chart.unit) != chart.unit:
            raise ValidationError({"unit": _("This chart is kept in “%s”.") % chart.unit})
        values.setdefault("analyst", None if self.own else self.user)
        return Entry(chart, **values)

    def _named(self, name: str, value: Any) -> Any:
        return self.find(name, READERS[name](value))

    def _find(self, name: str, code: str) -> Any:
        model, key = NAMED[name]
        if name == "equipment" and self.own and self.own.code == code:
            return self.own
        found = select_row(model, f"upper({key}) = upper(%s)", code)
        if found is None or (name == "analyst" and found.is_instrument):
            raise ValidationError(_("“%s” is not known.") % code)
        return found

    def _chart_for(self, chart: Any, material: Any, parameter: Any, method: Any, equipment: Any) -> Chart:
        if chart:
            for name, sent in {"material": material, "parameter": parameter, "method": method}.items():
                if sent and sent.pk != getattr(chart, f"{name}_id"):
                    raise ValidationError({name: _("The chart %s is not kept for this.") % chart.number})
            return chart
        if missing := [
            name for name, sent in {"parameter": parameter, "equipment": equipment}.items() if not sent
        ]:
            raise ValidationError(dict.fromkeys(missing, _("This field is required.")))
        kept = select_rows(Chart, "parameter_id = %s ORDER BY id DESC", parameter.pk)
        charts = [
            chart
            for chart in kept
            if chart.material_id == (material and material.pk)
            and chart.equipment_id in (None, equipment.pk)
            and (method is None or chart.method_id == method.pk)
        ]
        charts = [chart for chart in charts if not chart.retired_at] or charts[:1]
        if not charts:
            text = _("No chart is kept for this material, parameter and equipment.")
            raise ValidationError({"material": text if material else _("This field is required.")})
        if len(charts) > 1:
            field = "method" if len({chart.method_id for chart in charts}) == len(charts) else "chart"
            choices = ", ".join(str(chart.method) if field == "method" else chart.number for chart in charts)
            raise ValidationError({field: _("Several charts fit. Name one of: %s.") % choices})
        return charts[0]
