from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from dateutil.relativedelta import relativedelta
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.formats import format_date
from apps.core.models.days import start_of

DAY = timedelta(days=1)


@dataclass(frozen=True)
class Period:
    """Both days count, in the laboratory's time zone."""

    first: date
    last: date

    def __str__(self) -> str:
        return _("%(first)s to %(last)s") % {"first": format_date(self.first), "last": format_date(self.last)}

    @property
    def before(self) -> "Period":
        """The one of the same length that ends the day before: in months, if this is whole months."""
        length = relativedelta(self.last + DAY, self.first)
        step = self.last + DAY - self.first if length.days else length
        return Period(self.first - step, self.first - DAY)

    @property
    def moments(self) -> tuple[datetime, datetime]:
        """For a `range` on a time, which unlike one on its date can use an index."""
        return (
            start_of(self.first),
            timezone.make_aware(datetime.combine(self.last, time.max)),
        )


def last_months(count: int) -> list[Period]:
    """Calendar months, the oldest first and this one last."""
    this = timezone.localdate().replace(day=1)
    starts = [this - relativedelta(months=back) for back in reversed(range(count))]
    return [Period(start, start + relativedelta(day=31)) for start in starts]
