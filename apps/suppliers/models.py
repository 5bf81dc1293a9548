"""The register of subcontractors and outside support (D4621 20.4, 21.3)."""

from datetime import datetime, timedelta

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower, Upper
from django.utils.translation import gettext_lazy as _

from apps.core.models import AppendOnly, CodeField, Record, unique_code
from apps.core.models.days import start_of
from apps.methods.models import Method
from apps.people.models import User
from apps.people.models.terms import Term, not_after_today, today


class Supplier(Record):
    """An organisation that tests, calibrates or delivers for the laboratory. Its approvals say which."""

    code = CodeField()
    name = models.CharField(_("name"), max_length=130)
    location = models.CharField(
        _("town and country"),
        max_length=60,
        blank=True,
        help_text=_("Given with its name beside the results that it provides."),
    )
    address = models.TextField(_("delivery address"), max_length=500, blank=True)
    contact = models.CharField(_("contact"), max_length=200, blank=True)
    email = models.EmailField(_("e-mail address"), blank=True)
    phone = models.CharField(_("telephone"), max_length=50, blank=True)
    notes = models.TextField(_("notes"), max_length=4000, blank=True)

    class Meta:
        verbose_name = _("supplier")
        verbose_name_plural = _("suppliers")
        ordering = [Lower("name")]
        constraints = [
            unique_code("unique_supplier_code"),
            models.UniqueConstraint(
                Upper("name"),
                name="unique_supplier_name",
                violation_error_message=_("The register already has a supplier of this name."),
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def name_and_place(self) -> str:
        return f"{self.name} ({self.location})" if self.location else self.name

    @property
    def open_suspension(self) -> "Suspension | None":
        return next((each for each in self.suspensions.all() if each.ends_at is None), None)

    @property
    def approvals_in_force(self) -> list["Approval"]:
        return [approval for approval in self.approvals.all() if approval.state == "in_force"]

    @property
    def state(self) -> str:
        if self.open_suspension:
            return "suspended"
        if self.approvals_in_force:
            return "approved"
        return "lapsed" if any(not each.is_unended for each in self.approvals.all()) else "unapproved"


class Evidence(Record):
    """What shows a supplier to be competent (D4621 20.2, 21.2). It is never edited, only voided."""

    class Kind(models.TextChoices):
        ACCREDITATION = "accreditation", _("Accreditation")
        CERTIFICATION = "certification", _("Certified quality system")
        AUDIT = "audit", _("Our audit")
        COMPARISON = "comparison", _("Proficiency test or split samples")
        QUESTIONNAIRE = "questionnaire", _("Questionnaire")
        OTHER = "other", _("Other evidence")

    supplier = models.ForeignKey(
        Supplier, models.PROTECT, verbose_name=_("supplier"), related_name="evidence_records"
    )
    kind = models.CharField(_("kind"), max_length=14, choices=Kind)
    reference = models.CharField(_("reference"), max_length=200)
    summary = models.TextField(_("what it shows"), blank=True)
    issued_on = models.DateField(_("issued on"), validators=[not_after_today])
    expires_on = models.DateField(_("expires on"), null=True, blank=True)
    void_reason = models.TextField(_("why it is void"), blank=True)

    class Meta:
        verbose_name = _("evidence of competence")
        verbose_name_plural = _("evidence of competence")
        ordering = ["-issued_on", "-id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(expires_on__gte=F("issued_on")),
                name="evidence_expires_after_issue",
                violation_error_message=_("It cannot expire before it was issued."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.reference}"

    @property
    def lock_first(self) -> Supplier:
        return self.supplier

    @property
    def state(self) -> str:
        if self.void_reason:
            return "void"
        return "expired" if self.expires_on and self.expires_on < today() else "valid"


class Approval(Term):
    """A signed scope, for a period. A change is a new approval."""

    supplier = models.ForeignKey(
        Supplier, models.PROTECT, verbose_name=_("supplier"), related_name="approvals"
    )
    methods = models.ManyToManyField(Method, verbose_name=_("methods"), blank=True, related_name="+")
    supplies = models.CharField(_("goods and services"), max_length=300, blank=True)
    evidence = models.ForeignKey(
        Evidence, models.PROTECT, verbose_name=_("rests on"), null=True, blank=True, related_name="approvals"
    )
    grounds = models.TextField(_("what was investigated and found"))
    withdrawal_reason = models.TextField(_("why it was withdrawn"), blank=True)

    class Meta(Term.Meta):
        verbose_name = _("supplier's approval")
        verbose_name_plural = _("approved scope")

    def __str__(self) -> str:
        return self.scope

    @property
    def lock_first(self) -> Supplier:
        return self.supplier

    @property
    def scope(self) -> str:
        return "; ".join(filter(None, [", ".join(map(str, self.methods.all())), self.supplies]))

    @property
    def stops_at(self) -> datetime | None:
        """The first moment that it no longer covers."""
        expiry = start_of(self.ends_on + timedelta(days=1)) if self.ends_on else None
        return min(filter(None, (expiry, self.withdrawn_at)), default=None)

    def signed_details(self) -> dict[str, object]:
        return {"methods": [method.code for method in self.methods.all()]}


class Suspension(Record):
    """While it lasts, none of the supplier's approvals counts."""

    supplier = models.ForeignKey(
        Supplier, models.PROTECT, verbose_name=_("supplier"), related_name="suspensions"
    )
    starts_at = models.DateTimeField(_("from"))
    cause = models.TextField(_("cause"))
    ends_at = models.DateTimeField(_("until"), null=True, blank=True)
    resolution = models.TextField(_("why it was lifted"), blank=True)
    unfounded = models.BooleanField(_("proved unfounded"), default=False)

    class Meta:
        verbose_name = _("suspension")
        verbose_name_plural = _("suspensions")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["supplier"],
                condition=Q(ends_at=None),
                name="one_open_suspension",
                violation_error_message=_("This supplier is already suspended."),
            ),
            models.CheckConstraint(
                condition=Q(ends_at=None, unfounded=False) | ~Q(resolution=""),
                name="suspension_lifted_with_a_reason",
                violation_error_message=_("Give a reason."),
            ),
        ]

    def __str__(self) -> str:
        return _("Suspension of %s") % self.supplier


class Evaluation(AppendOnly):
    """A periodic, signed judgement of how the supplier has performed."""

    class Outcome(models.TextChoices):
        SATISFACTORY = "satisfactory", _("Satisfactory")
        RESERVATIONS = "reservations", _("With reservations")
        UNSATISFACTORY = "unsatisfactory", _("Unsatisfactory")

    supplier = models.ForeignKey(
        Supplier, models.PROTECT, verbose_name=_("supplier"), related_name="evaluations"
    )
    evaluated_on = models.DateField(_("evaluated on"), validators=[not_after_today])
    outcome = models.CharField(_("outcome"), max_length=14, choices=Outcome)
    findings = models.TextField(_("findings"))
    performance = models.TextField(_("on record at the time"), blank=True)
    evaluated_by = models.ForeignKey(User, models.PROTECT, verbose_name=_("evaluated by"), related_name="+")

    class Meta:
        verbose_name = _("supplier's evaluation")
        verbose_name_plural = _("evaluations")
        ordering = ["-evaluated_on", "-id"]

    def __str__(self) -> str:
        return _("Evaluation of %s") % self.supplier


def supplier_link() -> models.ForeignKey:
    """For a record that names its supplier in text. It is set when the register has that name."""
    return models.ForeignKey(
        Supplier, models.PROTECT, verbose_name=_("supplier"), null=True, editable=False, related_name="+"
    )
