"""Reading a JSON object field by field, where a form for each of 10,000 rows would take seconds."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

Readers = dict[str, Callable[[Any], Any]]


def read_object(
    sent: Any, readers: Readers, required: tuple[str, ...] = (), *, absent: tuple[Any, ...] = (None,)
) -> dict[str, Any]:
    """Every fault is named at once. A value in `absent` counts as not sent."""
    if not isinstance(sent, dict):
        raise ValidationError(_("Send a JSON object."))
    values: dict[str, Any] = {}
    faults: dict[str, Any] = {}
    for name, value in sent.items():
        try:
            if name not in readers:
                raise ValidationError(_("There is no such field here."))
            if value not in absent:
                values[name] = readers[name](value)
        except ValidationError as error:
            faults[name] = error.messages
    if faults := {name: _("This field is required.") for name in required if not values.get(name)} | faults:
        raise ValidationError(faults)
    return values
