"""Reading what programs and the worksheet's page send."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.batches.services.cells import Cell
from apps.batches.services.postings import Sent
from apps.calculations.models import MOST_QUANTITIES
from apps.core.api.objects import Readers, read_object
from apps.core.errors import RowErrors, faults_of
from apps.qc.api.entries import READERS

MOST_CELLS = 20_000
MOST_POSTINGS = 1_000


def _whole(value: Any) -> int:
    if type(value) is not int or value < 1:
        raise ValidationError(_("Send a whole number from 1."))
    return value


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValidationError(_("Send true or false."))
    return value


def _text(value: Any) -> str:
    return READERS["note"](str(value) if isinstance(value, Decimal) else value)


def _by_name(value: Any) -> dict[str, str]:
    if not isinstance(value, dict) or len(value) > MOST_QUANTITIES:
        raise ValidationError(_("Send an object of up to %d values.") % MOST_QUANTITIES)
    return {_text(name): text for name, item in value.items() if item is not None and (text := _text(item))}


CELL: Readers = {"position": _whole, "symbol": _text, "value": lambda value: value, "was": _text}
POSTING: Readers = {
    **dict.fromkeys(("sample", "control", "batch"), _text),
    **dict.fromkeys(("position", "replicate"), _whole),
    **dict.fromkeys(("values", "units"), _by_name),
    **{name: READERS[name] for name in ("measured_at", "external_id")},
    "replace": _flag,
}


def _each(items: Any, most: int, read: Callable[[Any], Any]) -> list[Any]:
    if not isinstance(items, list) or len(items) > most:
        raise ValidationError(_("Send a list of up to %d.") % most)
    found, faults = [], []
    for row, item in enumerate(items, 1):
        try:
            found.append(read(item))
        except ValidationError as error:
            faults += faults_of(error, row)
    if faults:
        raise RowErrors(faults)
    return found


def read_cells(sent: Any) -> list[Cell]:
    items = read_object(sent, {"cells": lambda cells: cells}, ("cells",))["cells"]
    return _each(
        items,
        MOST_CELLS,
        lambda item: Cell(**{"value": "", **read_object(item, CELL, ("position", "symbol"))}),
    )


def _posting(item: Any) -> Sent:
    sent = Sent(**read_object(item, POSTING, ("values",)))
    # A unit under a mistyped name would leave its value unconverted.
    if stray := sent.units.keys() - item["values"].keys():
        raise ValidationError({"units": _("There is no value named “%s”.") % min(stray)})
    return sent


def read_postings(items: Any) -> list[Sent]:
    return _each(items, MOST_POSTINGS, _posting)
