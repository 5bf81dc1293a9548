from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from dateutil.relativedelta import relativedelta
from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.formats import format_date, format_moment
from apps.core.models.base import About, Record
from apps.core.models.days import start_of


class Schedule(About, Record):
    """Something that falls due again and again: a calibration, a service, a document's review."""

    class Unit(models.TextChoices):
        HOURS = "hours", _("hours")
        DAYS = "days", _("days")
        WEEKS = "weeks", _("weeks")
        MONTHS = "months", _("months")

    class Basis(models.TextChoices):
        COMPLETION = "completion", _("The last time it was done")
        CALENDAR = "calendar", _("The calendar, from the first due date")

    untracked = ("due_at", "last_done_at")

    kind = models.CharField(_("kind"), max_length=40, editable=False)
    title = models.CharField(_("what"), max_length=200)
    every = models.PositiveSmallIntegerField(
        _("every"), validators=[MinValueValidator(1), MaxValueValidator(999)]
    )
    unit = models.CharField(_("unit"), max_length=10, choices=Unit, default=Unit.MONTHS)
    basis = models.CharField(_("counted from"), max_length=12, choices=Basis, default=Basis.COMPLETION)
    first_due_on = models.DateField(_("first due on"))
    remind_days = models.PositiveSmallIntegerField(
        _("days of notice"), default=7, validators=[MaxValueValidator(365)]
    )
    responsible = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        verbose_name=_("responsible"),
        null=True,
        blank=True,
        related_name="+",
        help_text=_("Gets the reminder. If empty, the supervisors do."),
    )
    active = models.BooleanField(_("active"), default=True)
    last_done_at = models.DateTimeField(_("last done"), null=True, editable=False)
    # The last moment at which it is not yet overdue.
    due_at = models.DateTimeField(_("due"), editable=False, db_index=True)

    class Meta:
        verbose_name = _("schedule")
        verbose_name_plural = _("schedules")
        ordering = ["due_at", "id"]
        indexes = [models.Index(fields=["about_table", "about_id"])]

    def __str__(self) -> str:
        return self.title

    def due_after(self, completions: Sequence[datetime]) -> datetime:
        """When it falls due, given the times at which it was done, oldest first."""
        if not completions:
            return _end_of(self.first_due_on)
        if self.unit == self.Unit.HOURS:
            return self._due_in_hours(completions[-1])
        if self.basis == self.Basis.COMPLETION:
            return _end_of(timezone.localdate(completions[-1]) + self._periods(1))
        count, due_on = 0, self.first_due_on
        # Work done within the notice period counts for the date that it was announced for.
        for done_on in map(timezone.localdate, completions):
            if done_on >= due_on - self._notice:
                settled = max(done_on, due_on)
                while due_on <= settled:
                    count += 1
                    due_on = self.first_due_on + self._periods(count)
        return _end_of(due_on)

    def _due_in_hours(self, done_at: datetime) -> datetime:
        period = timedelta(hours=self.every)
        if self.basis == self.Basis.COMPLETION:
            return done_at + period
        # Shifts start at midnight of the first day; work in one shift is due again within the next.
        start = start_of(self.first_due_on)
        return start + ((timezone.localtime(done_at) - start) // period + 2) * period

    @property
    def _notice(self) -> timedelta:
        """At most half the interval, or it would be due again as soon as it is done."""
        interval = self.first_due_on + self._periods(1) - self.first_due_on
        return timedelta(days=min(self.remind_days, interval.days // 2))

    def _periods(self, count: int) -> relativedelta:
        return relativedelta(**{self.unit: self.every * count})  # type: ignore[arg-type]

    @property
    def interval(self) -> str:
        if self.every == 1:
            single = {"hours": _("every hour"), "days": _("every day"), "weeks": _("every week")}
            return str(single.get(self.unit, _("every month")))
        return gettext("every %(count)d %(unit)s") % {"count": self.every, "unit": self.get_unit_display()}

    @property
    def due_in_words(self) -> str:
        return (format_moment if self.unit == self.Unit.HOURS else format_date)(self.due_at)

    @property
    def remind_at(self) -> datetime:
        if self.unit == self.Unit.HOURS:
            return self.due_at - min(timedelta(days=self.remind_days), timedelta(hours=self.every) / 2)
        notice = self._notice if self.last_done_at else timedelta(days=self.remind_days)
        return self.due_at - notice - timedelta(days=1)

    @property
    def state(self) -> str:
        now = timezone.now()
        if not self.active:
            return "stopped"
        return "overdue" if now > self.due_at else "due" if now >= self.remind_at else "in_date"


def _end_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time(23, 59, 59, 999999)))
