"""Who is approved for what and when, and what they supplied."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from apps.calibration.services.recording import record_calibration
from apps.core.formats import format_date
from apps.core.models import Schedule, Signature
from apps.core.models.days import start_of
from apps.core.services.signatures import Proof
from apps.equipment.models import Equipment
from apps.materials.services.lots import add_lot, edit_lot, inspect_lot
from apps.methods.models import Method
from apps.suppliers import services
from apps.suppliers.models import Approval, Evidence, Supplier
from apps.suppliers.selectors import lack_of_approval
from apps.suppliers.tasks import warn_of_lapsing_approvals
from tests.apps.suppliers.examples import day, noon
from tests.examples import PASSWORD, make


@pytest.fixture
def signed(staff):
    return {"actor": staff("quality_manager"), "proof": Proof(staff("quality_manager"))}


def why_not(approval, start, end=None):
    obstacle = lack_of_approval(approval.supplier, approval.methods.first(), start, end)
    return obstacle and obstacle.message


def test_a_manager_registers_and_approves_a_subcontractor_through_the_api(api):
    program, method = api("quality_manager"), make(Method)
    address = f"suppliers/{program.post('suppliers/', {'code': 'LK', 'name': 'Larkspur'}).json()['id']}/"
    program.post(
        address + "add-evidence/", {"reference": "T-1", "issued_on": str(day(9)), "expires_on": str(day(-90))}
    )

    answer = program.post(
        address + "approve/", {"methods": [method.code], "grounds": "In scope", "password": PASSWORD}
    )

    assert (answer.json()["state"], answer.json()["scope"]) == ("approved", method.code)
    approval = Approval.objects.get()
    assert approval.ends_on == day(-90)
    assert method.code in Signature.on(approval).get().content
    assert Schedule.on(approval.supplier).get().interval == "every 12 months"


def test_an_approval_needs_a_manager_a_scope_and_for_tests_evidence_that_lasts_as_long(signed, staff):
    evidence = make(Evidence, issued_on=day(20), expires_on=day(-10))
    good = {"methods": [make(Method)], "evidence": evidence, "grounds": "Checked", **signed}

    for fault, message in [
        ({"methods": []}, "Choose the methods"),
        ({"evidence": None}, "needs evidence"),
        ({"evidence": make(Evidence)}, "another supplier"),
        ({"ends_on": day(-11)}, "cannot last longer"),
        ({"starts_on": day(-11)}, "cannot last longer"),
        ({"starts_on": day(21)}, "cannot start earlier"),
    ]:
        with pytest.raises(ValidationError, match=message):
            services.approve(evidence.supplier, **good | fault)
    for fault in ({"proof": None}, {"actor": staff("supervisor"), "proof": Proof(staff("supervisor"))}):
        with pytest.raises(PermissionDenied):
            services.approve(evidence.supplier, **good | fault)
    assert not Approval.objects.exists()


def test_an_approval_covers_its_own_methods_from_its_first_day_to_its_last(laboratory):
    approval = make(Approval, starts_on=day(20), ends_on=day(10))

    assert why_not(approval, start_of(day(20)), start_of(day(9)) - timedelta(seconds=1)) is None
    assert format_date(day(21)) in why_not(approval, noon(21), noon(15))
    assert format_date(day(9)) in why_not(approval, noon(15), start_of(day(9)))
    assert lack_of_approval(approval.supplier, make(Method), noon(15))


@pytest.mark.parametrize(("renewed", "covered"), [(9, True), (8, False)])
def test_a_renewal_continues_the_cover_only_without_a_gap(laboratory, renewed, covered):
    first = make(Approval, starts_on=day(20), ends_on=day(10))
    make(Approval, supplier=first.supplier, methods=first.methods.all(), starts_on=day(renewed))

    assert (why_not(first, noon(15), noon(2)) is None) == covered


def test_a_withdrawal_leaves_earlier_days_approved_and_moves_only_backwards(signed):
    approval = make(Approval)

    services.withdraw_approval(approval, reason="Lost accreditation", since=noon(5), **signed)

    assert why_not(approval, noon(6)) is None and why_not(approval, noon(5))
    with pytest.raises(ValidationError, match="already ended"):
        services.withdraw_approval(approval, reason="Later", since=noon(3), **signed)
    services.void_evidence(approval.evidence, reason="Forged", **signed)
    assert why_not(approval, noon(99))


@pytest.mark.parametrize("unfounded", [True, False])
def test_a_lifted_suspension_still_counts_for_its_period_unless_it_was_unfounded(signed, unfounded):
    approval = make(Approval)
    services.suspend(approval.supplier, actor=signed["actor"], reason="Failed round", since=noon(5))
    assert "Failed round" in why_not(approval, timezone.now())
    with pytest.raises(ValidationError, match="already suspended"):
        services.suspend(approval.supplier, actor=signed["actor"], reason="Again")

    services.reinstate(approval.supplier, reason="Explained", unfounded=unfounded, **signed)

    assert why_not(approval, timezone.now()) is None
    assert (why_not(approval, noon(8), noon(4)) is None) == unfounded


def test_an_evaluation_moves_the_schedule_and_a_bad_one_suspends(signed, signed_in):
    supplier = make(Supplier)
    services.approve(supplier, supplies="Argon", grounds="Trial", starts_on=day(400), **signed)
    assert "Its evaluation was due" in signed_in("auditor").get(supplier.get_absolute_url()).text

    services.evaluate(supplier, outcome="satisfactory", findings="Good", evaluated_on=day(3), **signed)
    services.evaluate(supplier, outcome="unsatisfactory", findings="Old", evaluated_on=day(300), **signed)
    assert (Schedule.on(supplier).get().state, supplier.state) == ("in_date", "approved")

    services.evaluate(supplier, outcome="unsatisfactory", findings="Wet gas", **signed)
    assert supplier.open_suspension.cause == "Wet gas"


def test_managers_hear_once_of_an_approval_that_ends_soon_without_a_successor(staff):
    manager, ending, renewed = staff("quality_manager"), *(make(Approval, ends_on=day(-9)) for _ in "ab")
    make(Approval, supplier=renewed.supplier, methods=renewed.methods.all(), starts_on=day(-10))
    make(Approval, ends_on=day(-31))

    warn_of_lapsing_approvals()
    warn_of_lapsing_approvals()

    assert [message.url for message in manager.notifications.all()] == [ending.supplier.get_absolute_url()]


def test_lots_and_calibrations_find_their_supplier_whether_it_is_registered_before_or_after(staff, signed_in):
    actor = staff("supervisor")
    early = add_lot(actor=actor, code="EARLY", name="Argon", source="quillon metrology")
    own = add_lot(actor=actor, code="OWN", name="Coal", source="Prepared here")
    supplier = services.add_supplier(actor=actor, code="QM", name="Quillon Metrology")
    late = add_lot(actor=actor, code="LATE", name="Argon", source="qm")
    calibration = record_calibration(
        actor=actor,
        equipment=make(Equipment),
        kind="calibration",
        outside_laboratory="Quillon Metrology",
        certificate="Q-1",
        stated_result="passed",
    )

    page = signed_in(actor).get(supplier.get_absolute_url()).text

    assert [r.get_absolute_url() in page for r in (early, late, calibration, own)] == [True] * 3 + [False]
    assert edit_lot(late, actor=actor, source="Someone else").supplier is None
    assert '<option value="Quillon Metrology">' in signed_in(actor).get("/lots/new/").text


def test_a_lot_from_a_supplier_not_approved_that_day_says_so_and_counts_in_the_evaluation(signed, signed_in):
    supplier, actor = make(Approval, starts_on=day(10)).supplier, signed["actor"]
    before, after = (
        add_lot(actor=actor, code=f"L{n}", name="Argon", source=supplier.name, received_on=day(n))
        for n in (11, 10)
    )
    inspect_lot(before, actor=actor, result="failed", findings="Wet")

    services.evaluate(supplier, outcome="reservations", findings="One bad lot", **signed)

    assert "not an approved supplier" in signed_in(actor).get(before.get_absolute_url()).text
    assert "not an approved supplier" not in signed_in(actor).get(after.get_absolute_url()).text
    assert (
        supplier.evaluations.get().performance == "Lots received: 2. Failed an inspection: 1. Withdrawn: 0."
    )
