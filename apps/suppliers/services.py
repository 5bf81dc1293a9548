from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core.errors import Refused
from apps.core.formats import format_date
from apps.core.models.days import start_of
from apps.core.roles import MANAGERS, SUPERVISORS
from apps.core.services import change, insert, lock, service
from apps.core.services.attachments import attach
from apps.core.services.schedules import add_schedule, replan
from apps.core.services.signatures import Proof, sign
from apps.methods.models import Method
from apps.people.models import User
from apps.people.models.terms import today
from apps.suppliers import hooks
from apps.suppliers.models import Approval, Evaluation, Evidence, Supplier, Suspension
from apps.suppliers.selectors import EVALUATION, evaluation_schedule, recent_performance

APPROVED = gettext_lazy("I investigated this supplier and approve it for this scope")
WITHDRAWN = gettext_lazy("I withdraw this approval")
VOIDED = gettext_lazy("I declare this evidence void")
REINSTATED = gettext_lazy("I lift this suspension")
EVALUATED = gettext_lazy("I evaluated this supplier")
MONTHS_BETWEEN_EVALUATIONS = 12


@service(SUPERVISORS)
def add_supplier(*, actor: User, **values: Any) -> Supplier:
    return _link_what_names(insert(Supplier(**values)))


@service(SUPERVISORS)
def edit_supplier(supplier: Supplier, *, actor: User, reason: str = "", **values: Any) -> Supplier:
    return _link_what_names(change(lock(supplier), **values))


def _link_what_names(supplier: Supplier) -> Supplier:
    """A name can be typed long before anyone registers it."""
    for model, field in hooks.NAMED_IN.items():
        named = Q(**{f"{field}__iexact": supplier.name}) | Q(**{f"{field}__iexact": supplier.code})
        model._default_manager.filter(named, supplier=None).update(
            supplier=supplier, version=F("version") + 1
        )
    return supplier


@service(SUPERVISORS)
def add_evidence(supplier: Supplier, *, actor: User, file: File | None = None, **values: Any) -> Supplier:
    evidence = insert(Evidence(supplier=supplier, **values))
    if file:
        attach(evidence, actor=actor, file=file, description=evidence.reference)
    return supplier


@service(MANAGERS)
def approve(
    supplier: Supplier, *, actor: User, proof: Proof | None, methods: Sequence[Method] = (), **values: Any
) -> Supplier:
    """An approval lies within the life of its evidence, and so lapses when that does."""
    approval = Approval(supplier=lock(supplier), **values)
    if not methods and not approval.supplies:
        raise ValidationError(_("Choose the methods, or name the goods and services, that you approve."))
    if approval.evidence:
        _rest_on(lock(approval.evidence), approval)
    elif methods:
        raise ValidationError({"evidence": _("A subcontractor's approval needs evidence of competence.")})
    insert(approval).methods.set(methods)
    sign(approval, APPROVED, actor=actor, proof=proof)
    if not evaluation_schedule(supplier):
        add_schedule(
            supplier,
            actor=actor,
            kind=EVALUATION,
            title=_("Evaluate %s") % supplier,
            every=MONTHS_BETWEEN_EVALUATIONS,
            first_due_on=approval.starts_on + relativedelta(months=MONTHS_BETWEEN_EVALUATIONS),
            remind_days=30,
            responsible=actor,
        )
    return supplier


def _rest_on(evidence: Evidence, approval: Approval) -> None:
    if evidence.supplier != approval.supplier or evidence.void_reason:
        raise ValidationError({"evidence": _("This is void, or about another supplier.")})
    if approval.starts_on < evidence.issued_on:
        text = _("The evidence was issued on %s, so the approval cannot start earlier.")
        raise ValidationError({"starts_on": text % format_date(evidence.issued_on)})
    approval.ends_on = approval.ends_on or evidence.expires_on
    if (
        evidence.expires_on
        and approval.ends_on
        and max(approval.starts_on, approval.ends_on) > evidence.expires_on
    ):
        text = _("The evidence runs out on %s, so the approval cannot last longer.")
        raise ValidationError({"ends_on": text % format_date(evidence.expires_on)})


@service(MANAGERS)
def withdraw_approval(
    approval: Approval, *, actor: User, proof: Proof | None, reason: str, since: datetime | None = None
) -> Approval:
    """A withdrawal can be moved further back, but never forward."""
    lock(approval.supplier)
    since = _past(since)
    if lock(approval).stops_at and since >= approval.stops_at:  # type: ignore[operator]
        raise ValidationError({"since": _("The approval had already ended then. Give an earlier time.")})
    change(approval, withdrawn_at=since, withdrawal_reason=reason)
    sign(approval, WITHDRAWN, actor=actor, proof=proof)
    _tell(hooks.Loss(approval.supplier, approval, since, reason, list(approval.methods.all())), actor)
    return approval


@service(MANAGERS)
def void_evidence(evidence: Evidence, *, actor: User, proof: Proof | None, reason: str) -> Evidence:
    """The approvals that rest on it are withdrawn from their start."""
    lock(evidence.supplier)
    if lock(evidence).void_reason:
        raise Refused(_("This evidence is already void."))
    sign(change(evidence, void_reason=reason), VOIDED, actor=actor, proof=proof)
    for approval in evidence.approvals.all():
        since = _past(start_of(approval.starts_on))
        if not approval.withdrawn_at or since < approval.withdrawn_at:
            withdraw_approval(approval, actor=actor, proof=proof, reason=reason, since=since)
    return evidence


@service(SUPERVISORS)
def suspend(supplier: Supplier, *, actor: User, reason: str, since: datetime | None = None) -> Supplier:
    suspension = insert(Suspension(supplier=lock(supplier), starts_at=_past(since), cause=reason))
    _tell(hooks.Loss(supplier, suspension, suspension.starts_at, reason), actor)
    return supplier


@service(MANAGERS)
def reinstate(
    supplier: Supplier, *, actor: User, proof: Proof | None, reason: str, unfounded: bool = False
) -> Supplier:
    suspension = lock(supplier).open_suspension
    if suspension is None:
        raise Refused(_("%s is not suspended.") % supplier)
    change(suspension, ends_at=timezone.now(), resolution=reason, unfounded=unfounded)
    sign(suspension, REINSTATED, actor=actor, proof=proof)
    return supplier


@service(MANAGERS)
def evaluate(
    supplier: Supplier,
    *,
    actor: User,
    proof: Proof | None,
    outcome: str,
    findings: str,
    evaluated_on: date | None = None,
) -> Supplier:
    """An unsatisfactory outcome suspends the supplier, unless a later evaluation is on record."""
    evaluation = Evaluation(
        supplier=lock(supplier),
        evaluated_on=evaluated_on or today(),
        outcome=outcome,
        findings=findings,
        performance="\n".join(recent_performance(supplier)[1]),
        evaluated_by=actor,
    )
    sign(insert(evaluation), EVALUATED, actor=actor, proof=proof)
    if schedule := evaluation_schedule(supplier):
        replan(schedule)
    fails = outcome == Evaluation.Outcome.UNSATISFACTORY and supplier.evaluations.first() == evaluation
    if fails and not supplier.open_suspension:
        suspend(supplier, actor=actor, reason=findings)
    return supplier


def _past(moment: datetime | None) -> datetime:
    now = timezone.now()
    return min(moment or now, now)


def _tell(loss: hooks.Loss, actor: User) -> None:
    for listener in hooks.ON_LOSS:
        listener(loss, actor)
