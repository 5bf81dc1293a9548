"""Turning a subcontractor's report into results, which then pass review and release like any other."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.actions import Action
from apps.core.errors import Refused
from apps.core.formats import format_date, format_number
from apps.core.gate import Work
from apps.core.models.days import start_of
from apps.core.roles import BENCH
from apps.core.services import change, insert, lock, service
from apps.core.services.attachments import attach
from apps.people.models import User
from apps.people.models.terms import today
from apps.results.models import Result
from apps.results.services.storing import Measurement, store_results
from apps.subcontracts.entries import Cell, cells_of, read_entries
from apps.subcontracts.models import Line, Order, Report
from apps.subcontracts.selectors import open_lines
from apps.subcontracts.services.orders import settle
from labstats.reporting import Rounding, round_to


@service(BENCH)
def enter_report(
    order: Order,
    *,
    actor: User,
    reference: str,
    tested_on: date,
    results: Sequence[Mapping[str, str]],
    tested_from: date | None = None,
    file: File | None = None,
    decimal_mark: str | None = None,
) -> Order:
    """All or none. What was reported is recorded even if the approval has lapsed; release then refuses."""
    Action.hold(order)
    if order.status != Order.Status.SENT:
        raise Refused(_("%s is not awaiting results.") % order)
    began_at, ended_at = _period(order, tested_from, tested_on)
    entries = read_entries(cells_of(open_lines(order)), results, decimal_mark)
    if not file and not order.reports.filter(reference=reference).exists():
        raise ValidationError({"file": _("Attach the report, so that the reviewer can compare the values.")})
    report = insert(
        Report(order=order, reference=reference, began_at=began_at, ended_at=ended_at, entered_by=actor)
    )
    # Whoever entered a value that was returned has a hand in its correction.
    earlier = Result.on(order).filter(test__in={cell.line.test for cell, _fields in entries})
    performers = sorted({actor.pk}.union(*earlier.values_list("performer_ids", flat=True)))
    store_results(order, [_measurement(report, cell, fields, performers) for cell, fields in entries])
    for line in {cell.line for cell, _fields in entries}:
        change(line, state=Line.State.REPORTED, report=report)
    if file:
        attach(order, actor=actor, file=file, description=_("Report %s") % reference)
    return settle(order)


def _period(order: Order, first: date | None, last: date) -> tuple[datetime, datetime]:
    """A report gives days, so the work is taken to fill them."""
    assert order.sent_at
    for name, day in (("tested_on", last), ("tested_from", first or last)):
        if not timezone.localdate(order.sent_at) <= day <= today():
            text = _("Give a day from %s, when the samples left, to today.") % format_date(order.sent_at)
            raise ValidationError({name: text})
    end = min(start_of(last + timedelta(days=1)) - timedelta(seconds=1), timezone.now())
    return max(start_of(first or last), order.sent_at), max(end, order.sent_at)


def _measurement(report: Report, cell: Cell, fields: dict[str, Any], performers: list[int]) -> Measurement:
    test, quantity, order = cell.line.test, cell.quantity, report.order
    result = Result(
        sample=test.sample,
        test=test,
        method=test.method,
        parameter=quantity.parameter,
        rounding=quantity.calculation.rounding if quantity.pk else Rounding.HALF_EVEN.value,
        subcontractor=order.subcontractor.name_and_place,
        began_at=report.began_at,
        ended_at=report.ended_at,
        performer_ids=performers,
        **fields,
    )
    if result.value and result.is_quantified:
        rounded = round_to(result.value, quantity.parameter.decimals, Rounding(result.rounding))
        if not rounded:
            values = {"value": format_number(result.value), "rounded": format_number(rounded)}
            result.flags = [_("%(value)s will be reported as %(rounded)s. Check its unit.") % values]
    return Measurement(result, Work(report.began_at, method=test.method), order.number)


def reopen(order: Order, results: Sequence[Result]) -> None:
    for line in lock(order).lines.filter(test__in={r.test_id for r in results}, state=Line.State.REPORTED):
        change(line, state=Line.State.OPEN)
    settle(order)
