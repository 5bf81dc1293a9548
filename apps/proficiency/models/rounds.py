from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.models import Record
from apps.core.models.days import start_of
from apps.equipment.models import Equipment
from apps.methods.models import Method
from apps.people.models.terms import not_after_today
from apps.proficiency.models.schemes import ProficiencyScheme
from apps.samples.models import Job
from apps.samples.models.rules import once, rule

MOST_ITEMS, LONGEST_LABEL = 10, 30


def labels_in(text: str) -> list[str]:
    return [label for part in text.split(",") if (label := " ".join(part.split()))]


def distinct_labels(text: str) -> None:
    labels = labels_in(text)
    if len(labels) > MOST_ITEMS or any(len(label) > LONGEST_LABEL for label in labels):
        raise ValidationError(
            gettext("Give at most %(count)d labels of up to %(length)d characters.")
            % {"count": MOST_ITEMS, "length": LONGEST_LABEL}
        )
    if len({label.casefold() for label in labels}) < len(labels):
        raise ValidationError(gettext("Two samples have the same label."))


class ProficiencyRound(Record):
    class Status(models.TextChoices):
        PLANNED = "planned", _("Planned")
        TESTING = "testing", _("Being tested")
        SENT = "sent", _("Awaiting the report")
        SCORED = "scored", _("Scored")
        CANCELLED = "cancelled", _("Cancelled")

    UNSENT = (Status.PLANNED, Status.TESTING)
    UNDER_WAY = (*UNSENT, Status.SENT)

    number = models.CharField(_("number"), max_length=20, unique=True, editable=False)
    scheme = models.ForeignKey(
        ProficiencyScheme, models.PROTECT, verbose_name=_("scheme"), related_name="rounds"
    )
    name = models.CharField(_("the provider's name for the round"), max_length=60)
    items = models.CharField(
        _("labels of the samples"),
        max_length=320,
        blank=True,
        validators=[distinct_labels],
        help_text=_("Only if the round has several, such as: A, B"),
    )
    expected_on = models.DateField(_("sample expected"), null=True, blank=True)
    due_on = models.DateField(_("results due"), db_index=True)
    report_due_on = models.DateField(_("report expected"), null=True, blank=True)
    lab_code = models.CharField(_("our code in the round"), max_length=40, blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.PLANNED)
    job = models.OneToOneField(
        Job, models.PROTECT, verbose_name=_("job"), null=True, editable=False, related_name="+"
    )
    sent_on = models.DateField(_("results sent on"), null=True, blank=True, validators=[not_after_today])

    class Meta:
        verbose_name = _("proficiency round")
        verbose_name_plural = _("proficiency rounds")
        ordering = ["-due_on", "-id"]
        constraints = [
            once(
                "one_proficiency_round",
                ["scheme", "name"],
                _("The scheme already has a round of this name."),
                where=~Q(status="cancelled"),
            ),
            rule(
                "sample_comes_before_results",
                Q(expected_on__lte=F("due_on")),
                _("The results cannot be due before the sample is expected."),
            ),
            rule(
                "report_comes_after_results",
                Q(report_due_on__gte=F("due_on")),
                _("The report cannot be expected before the results are due."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.scheme.code} {self.name}"

    @property
    def labels(self) -> list[str]:
        """A round's only sample needs no label."""
        return labels_in(self.items) or [""]

    @property
    def is_cancelled(self) -> bool:
        return self.status == self.Status.CANCELLED

    @property
    def began_at(self) -> datetime:
        """Stands in for the time of measurement, where that is not known."""
        day = self.expected_on or self.due_on
        return min(start_of(day), timezone.now())


class Placement(Record):
    """The workstation that is to measure a round's samples by one method (ASTM E2093 6.5.1)."""

    class How(models.TextChoices):
        ROTATION = "rotation", _("In rotation")
        RANDOM = "random", _("At random")
        ONLY = "only", _("The only one in service")
        BY_HAND = "by_hand", _("By hand")

    round = models.ForeignKey(
        ProficiencyRound, models.PROTECT, verbose_name=_("round"), related_name="placements"
    )
    method = models.ForeignKey(Method, models.PROTECT, verbose_name=_("method"), related_name="+")
    equipment = models.ForeignKey(Equipment, models.PROTECT, verbose_name=_("workstation"), related_name="+")
    how = models.CharField(_("chosen"), max_length=10, choices=How)

    class Meta:
        verbose_name = _("assignment to a workstation")
        verbose_name_plural = _("assignments to workstations")
        ordering = ["-id"]
        constraints = [once("one_placement", ["round", "method"], _("That method is already assigned."))]

    def __str__(self) -> str:
        return gettext("%(method)s on %(item)s") % {"method": self.method, "item": self.equipment}
