from datetime import timedelta

from django.utils import timezone

from apps.core.models.days import start_of
from apps.methods.models import Method
from apps.people.models import User
from apps.suppliers.models import Approval, Evaluation, Evidence, Supplier, Suspension
from tests.examples import example, make, unique


def day(days_ago):
    return timezone.localdate() - timedelta(days=days_ago)


def noon(days_ago):
    return start_of(day(days_ago)) + timedelta(hours=12)


@example(Supplier)
def supplier(**values):
    return Supplier.objects.create(**{"code": unique("SUP"), "name": unique("Outside laboratory"), **values})


@example(Evidence)
def evidence(**values):
    defaults = {"kind": "accreditation", "reference": unique("ACC"), "issued_on": day(400)}
    return Evidence.objects.create(**{"supplier": values.get("supplier") or supplier(), **defaults, **values})


@example(Approval)
def approval(methods=None, **values):
    basis = values.pop("evidence", None) or evidence(supplier=values.pop("supplier", None) or supplier())
    defaults = {"supplier": basis.supplier, "evidence": basis, "grounds": "Checked", "starts_on": day(100)}
    made = Approval.objects.create(**{**defaults, **values})
    made.methods.set([make(Method)] if methods is None else methods)
    return made


@example(Suspension)
def suspension():
    return Suspension.objects.create(supplier=supplier(), starts_at=timezone.now(), cause="Late reports")


@example(Evaluation)
def evaluation():
    manager = User.objects.create(login=unique("manager"), name="Manager", roles=["quality_manager"])
    return Evaluation.objects.create(
        supplier=supplier(),
        evaluated_on=day(1),
        outcome="satisfactory",
        findings="Good",
        evaluated_by=manager,
    )
