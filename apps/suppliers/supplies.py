"""For apps whose records name a supplier in text, which stays quick to type and needs no register."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from django.db import models

from apps.core.models.days import start_of
from apps.core.registry import Panel, add_panel
from apps.suppliers import hooks
from apps.suppliers.models import Supplier
from apps.suppliers.selectors import lack_of_approval

LAST_SECOND = timedelta(days=1, seconds=-1)


def track_supplies(
    model: type[models.Model],
    *,
    named_in: str,
    day: Callable[[Any], date],
    performance: Callable[[Supplier, date], str],
) -> None:
    """The record's page then says if its supplier was not approved on the `day` of supply (D4621 21.1)."""

    def unapproved(request: Any, record: Any) -> dict[str, Any] | None:
        if record.supplier is None:
            return None
        morning = start_of(day(record))
        first, last = (lack_of_approval(record.supplier, None, at) for at in (morning, morning + LAST_SECOND))
        return {"obstacle": first} if first and last else None

    hooks.NAMED_IN[model] = named_in
    hooks.PERFORMANCE.append(performance)
    add_panel(model, Panel("suppliers/unapproved.html", unapproved, order=-1))
