"""Whether a supplier was approved, judged afresh by the dates on which things took effect."""

from datetime import date, datetime, timedelta

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from apps.core.errors import Obstacle
from apps.core.formats import format_date
from apps.core.models import Schedule
from apps.core.models.days import start_of
from apps.methods.models import Method
from apps.people.models.terms import today
from apps.suppliers import hooks
from apps.suppliers.models import Approval, Supplier, Suspension

EVALUATION = "supplier_evaluation"


def supplier_named(text: str) -> Supplier | None:
    """By its name or, failing that, its code."""
    if not (text := text.strip()):
        return None
    return Supplier.objects.filter(name__iexact=text).first() or Supplier.objects.filter(code=text).first()


def lack_of_approval(
    supplier: Supplier, method: Method | None, start: datetime, end: datetime | None = None
) -> Obstacle | None:
    """Why it was not approved at that moment, or throughout that period; with no method, for anything."""
    end = end or start
    suspension = Suspension.objects.filter(
        Q(ends_at=None) | Q(ends_at__gt=start), supplier=supplier, starts_at__lte=end, unfounded=False
    ).first()
    if suspension:
        text = _("%(supplier)s was under suspension on %(day)s: %(cause)s")
        day = format_date(max(start, suspension.starts_at))
        return Obstacle(
            text % {"supplier": supplier, "day": day, "cause": suspension.cause}, supplier.get_absolute_url()
        )
    approvals = Approval.objects.filter(supplier=supplier, **({"methods": method} if method else {}))
    # The first moment that no approval has been found for.
    reached = start
    for approval in approvals.order_by("starts_on"):
        if start_of(approval.starts_on) <= reached:
            if approval.stops_at is None or approval.stops_at > end:
                return None
            reached = max(reached, approval.stops_at)
    text = (
        _("%(supplier)s was not approved for %(method)s on %(day)s.")
        if method
        else _("%(supplier)s was not an approved supplier on %(day)s.")
    )
    values = {"supplier": supplier, "method": method, "day": format_date(reached)}
    return Obstacle(text % values, supplier.get_absolute_url())


def usable_approvals() -> QuerySet[Approval]:
    """Those in force now, of suppliers that are not suspended."""
    suspended = Suspension.objects.filter(ends_at=None).values("supplier")
    return Approval.objects.in_force().exclude(supplier__in=suspended)


def evaluation_schedule(supplier: Supplier) -> Schedule | None:
    return Schedule.on(supplier).filter(kind=EVALUATION).first()


def evaluations_done(schedule: Schedule) -> list[datetime]:
    return sorted(map(start_of, schedule.about.evaluations.values_list("evaluated_on", flat=True)))


def recent_performance(supplier: Supplier) -> tuple[date, list[str]]:
    """What is on record since the last evaluation or, before the first, for the past year."""
    last = supplier.evaluations.first()
    since = last.evaluated_on if last else today() - timedelta(days=365)
    return since, [text for tell in hooks.PERFORMANCE if (text := tell(supplier, since))]
