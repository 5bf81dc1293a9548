"""What has passed its period, and what a legal hold keeps all the same. Nothing here removes anything."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from apps.core.errors import Obstacle
from apps.core.models.days import start_of
from apps.people.models import User
from apps.people.models.terms import today
from apps.retention.kinds import KINDS, Kind
from apps.retention.models import LegalHold, RetentionPeriod

# A count stops here, so that the overview does not read a million rows.
MOST_COUNTED = 10_000
NOTHING = Q(pk__in=[])


def holds_in_force() -> list[LegalHold]:
    return list(LegalHold.objects.filter(lifted_at=None).select_related("job"))


def covered_by(hold: LegalHold, kind: Kind) -> Q:
    """A record that names no client, such as a calibration, may underlie anyone's work, and is covered."""
    if hold.kinds and kind.code not in hold.kinds:
        return NOTHING
    covered = Q(pk__isnull=False)
    if hold.job and kind.job:
        covered &= Q(**{kind.job: hold.job})
    elif kind.client and (client := hold.job.client_id if hold.job else hold.client_id):
        covered &= Q(**{kind.client: client})
    # A record's life runs from its entry to the start of its period, or the other way if entered late.
    if first := hold.first_day:
        covered &= Q(created_at__gte=start_of(first)) | kind.began("gte", first) | Q(**{kind.clock: None})
    if hold.last_day:
        after = hold.last_day + timedelta(days=1)
        covered &= Q(created_at__lt=start_of(after)) | kind.began("lt", after)
    return covered


def held(kind: Kind, holds: Sequence[LegalHold]) -> Q:
    return Q(NOTHING, *(covered_by(hold, kind) for hold in holds), _connector=Q.OR)


def holds_on(record: Any, kind: Kind) -> list[LegalHold]:
    this = kind.model.objects.filter(pk=record.pk)
    return [hold for hold in holds_in_force() if this.filter(covered_by(hold, kind)).exists()]


def sample_is_not_held(sample: Any, user: User) -> Obstacle | None:
    for hold in holds_on(sample, KINDS["samples"]):
        text = _("%(sample)s is under the legal hold %(hold)s.") % {"sample": sample, "hold": hold}
        return Obstacle(text, hold.get_absolute_url())
    return None


@dataclass(frozen=True)
class Standing:
    kind: Kind
    period: RetentionPeriod | None
    holds: Sequence[LegalHold]
    user: User

    @property
    def kept_from(self) -> date | None:
        """Records of this day and later are within the period."""
        return today() - relativedelta(months=self.period.months) if self.period else None

    def rows(self, *, on_hold: bool) -> QuerySet:
        """Those that have passed the period, oldest first."""
        rows = self.kind.record_type.visible_to(self.user).order_by("pk")
        if self.kept_from is None:
            return rows.none()
        passed = rows.filter(self.kind.began("lt", self.kept_from))
        covered = held(self.kind, self.holds)
        return passed.filter(covered) if on_hold else passed.exclude(covered)

    def _count(self, *, on_hold: bool) -> int:
        return self.rows(on_hold=on_hold).order_by().values("pk")[:MOST_COUNTED].count()

    @property
    def passed(self) -> int:
        return self._count(on_hold=False)

    @property
    def passed_but_held(self) -> int:
        return self._count(on_hold=True)


def standings(user: User) -> dict[str, Standing]:
    periods, holds = RetentionPeriod.objects.in_bulk(field_name="kind"), holds_in_force()
    return {code: Standing(kind, periods.get(code), holds, user) for code, kind in KINDS.items()}
