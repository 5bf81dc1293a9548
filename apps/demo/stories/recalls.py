"""Two doubts that reach clients: a bad lot, followed to its end, and wrong weights, which are still open."""

from decimal import Decimal
from typing import Any

from apps.calibration.services.recording import record_calibration
from apps.certificates.services.drafting import draft_certificate, draft_supplement
from apps.clients.models import Client
from apps.core.services.signatures import Proof
from apps.demo.bench_work import approve, issue, log_in, measure
from apps.demo.cast import Cast, day, moment
from apps.demo.stories.equipment import calibrate_outside
from apps.demo.stories.materials import SUPPLIER
from apps.demo.stories.methods import conclude_control_reviews
from apps.discrepancies.models import Discrepancy
from apps.discrepancies.workflows import DISCREPANCY_WORKFLOW
from apps.equipment.models import Equipment
from apps.equipment.services.register import add_equipment
from apps.materials.services import lots
from apps.methods.models import ControlReview, Method
from apps.methods.services import permit_equipment
from apps.people.models import Room
from apps.recalls.models import Notice
from apps.recalls.services.delivery import confirm_receipt, record_sending
from apps.recalls.services.signing import sign_notice
from apps.results.selectors.holds import undecided_under
from apps.results.services.decisions import decide

METHODS = ["ASH", "MOISTURE"]


def tell(cast: Cast) -> None:
    colliery, power = (Client.objects.get(code=code) for code in ("BLACKMERE", "GREYWATER"))
    _recall_for_a_bad_lot(cast, power)
    _find_weights_wrong(cast, colliery, power)


def _tell(cast: Cast, discrepancy: Discrepancy, client: Client, message: str) -> Notice:
    notice = discrepancy.notices.get(client=client)
    sign_notice(notice, actor=cast.quality, proof=Proof(cast.quality), message=message)
    recipient = str(client.certificate_recipients()[0])
    return record_sending(notice, actor=cast.supervisor, way="portal", recipient=recipient)


def _recall_for_a_bad_lot(cast: Cast, client: Client) -> None:
    boats = lots.add_lot(
        actor=cast.analyst,
        code="BOAT-0388",
        name="Ceramic combustion boats, trial box",
        kind="consumable",
        source=SUPPLIER,
        received_on=day(30),
    )
    lots.inspect_lot(
        boats, actor=cast.supervisor, result="passed", findings="Packaging sound.", inspected_at=moment(29)
    )
    samples = log_in(cast, client, "COAL", 2, days_ago=24, tests=["SULFUR"], client_reference="Train 81")
    too_high = {samples[0]: {"sulfur": "0.93"}, samples[1]: {"sulfur": "0.97"}}
    approve(cast, measure(cast, samples, days_ago=23, values=too_high, lots=[boats]))
    certificate = issue(cast, draft_certificate(actor=cast.analyst, job=samples[0].job))

    discrepancy = lots.withdraw_lot(
        boats, actor=cast.supervisor, reason="The maker reports that some boats of this lot give off sulfur."
    )
    decide(
        discrepancy,
        list(undecided_under(discrepancy)),
        actor=cast.supervisor,
        proof=Proof(cast.supervisor),
        outcome="retest",
        reason="The blank differs from boat to boat, so the passing controls do not vouch for the samples.",
    )
    message = (
        "The maker of our combustion boats has recalled a lot, some of which gives off sulfur. "
        "Your results may read too high. We are repeating the tests at our own cost."
    )
    notice = _tell(cast, discrepancy, client, message)
    confirm_receipt(
        notice, actor=cast.analyst, confirmed_by=notice.recipient, reply="By e-mail: noted, thanks."
    )
    repeated = {samples[0]: {"sulfur": "0.84"}, samples[1]: {"sulfur": "0.86"}}
    approve(cast, measure(cast, samples, days_ago=20, values=repeated))
    amendment = f"Sulfur was retested with sound combustion boats, as announced in {notice}."
    issue(cast, draft_supplement(certificate, actor=cast.analyst, amendment=amendment))
    DISCREPANCY_WORKFLOW.advance(
        discrepancy,
        "close",
        actor=cast.quality,
        proof=Proof(cast.quality),
        cause="The boats had not been fired for long enough.",
        correction="The lot went back to its maker, and both samples were retested.",
        prevention="Five boats of each new lot are run as blanks before it is accepted.",
    )


def _find_weights_wrong(cast: Cast, colliery: Client, power: Client) -> None:
    where: dict[str, Any] = {
        "actor": cast.technical,
        "room": Room.objects.get(code="COAL"),
        "received_on": day(90),
    }
    weights = add_equipment(code="WEIGHTS-3", name="Bench weights, spare set", kind="standard", **where)
    balance = add_equipment(code="BAL-3", name="Analytical balance, spare", **where)
    for method in Method.objects.filter(code__in=METHODS):
        permit_equipment(actor=cast.technical, method=method, equipment=balance, starts_on=day(90))
    calibrate_outside(cast, weights, 80)
    _calibrate(cast, balance, 25, "1.0000", weights)
    raised = ControlReview.objects.filter(
        status=ControlReview.Status.OPEN, created_at__gte=weights.created_at
    )
    conclude_control_reviews(cast, raised, "The same controls serve for the spare balance.")
    cargo = log_in(cast, colliery, "COAL", 2, days_ago=15, tests=METHODS, client_reference="PO 5531")
    train = log_in(cast, power, "COAL", 1, days_ago=15, tests=METHODS, client_reference="Train 90")
    stock = log_in(cast, colliery, "COAL", 1, days_ago=15, tests=METHODS, client_reference="PO 5536")
    approve(cast, measure(cast, cargo + train + stock, days_ago=14, other_equipment=[balance]))
    for samples in (cargo, train):
        issue(cast, draft_certificate(actor=cast.analyst, job=samples[0].job))

    _calibrate(cast, weights, 1, "0.9968", Equipment.objects.get(code="WEIGHTS-E2"))
    message = (
        "A weight with which we adjusted one of our balances has been found 3 mg light. "
        "We are working out whether this changes your ash and moisture results."
    )
    _tell(cast, Discrepancy.objects.latest("id"), power, message)


def _calibrate(cast: Cast, item: Equipment, days_ago: int, found: str, standard: Equipment) -> None:
    point = {
        "nominal": Decimal("1.0000"),
        "tolerance": Decimal("0.0003"),
        "as_found": Decimal(found),
        "unit": "g",
    }
    record_calibration(
        actor=cast.technical,
        equipment=item,
        kind="calibration",
        performed_at=moment(days_ago),
        points=[point],
        standards=[standard],
    )
