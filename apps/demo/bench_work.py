"""Carries samples through log-in, the bench and review on past days, for any story.

    job = finished_job(cast, client, days_ago=12)             # all of it: results clear for release

    samples = log_in(cast, client, "COAL", 3, days_ago=9)     # or step by step
    batches = measure(cast, samples, days_ago=8)
    approve(cast, batches)

Work measured from 25 to 6 days ago is clear. Nearer to today it meets the demo's open excursion on the
moisture oven, and the humid spell in the conditioning room. The cost goes by batches, so measure the
samples of several jobs together.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from apps.batches.models import Batch
from apps.batches.selectors.planning import waiting_tests
from apps.batches.selectors.sheet import Sheet
from apps.batches.services.planning import build_batch, start_batch
from apps.batches.services.recording import enter_values, submit_batch
from apps.certificates.models import Certificate
from apps.certificates.services.sending import record_delivery
from apps.certificates.services.signing import sign_certificate
from apps.clients.models import Client
from apps.core.services.signatures import Proof
from apps.demo import bench_values
from apps.demo.cast import Cast, day, moment
from apps.demo.stories.methods import SETTINGS
from apps.equipment.models import Equipment
from apps.materials.models import Lot
from apps.methods.models import Method
from apps.results.models import Result
from apps.results.services.review import review_results
from apps.samples.models import Job, Panel, PreparationStage, Sample, SampleType, Test
from apps.samples.services import log_in_samples, open_job
from apps.samples.services.handling import record_preparation

# For each sample type: its usual panel or method, and where its samples come from.
USUAL = {
    "COAL": ("SHORT-PROX", "Blackmere main seam"),
    "STEEL": ("STEEL", "Ladle 2"),
    "YARN": ("SKEIN", "Ring frame 14"),
}
# The reagents and consumables that each method uses.
LOTS = {"SULFUR": ["MGP-2291", "BOAT-0417"], "STEEL": ["AR-5530"]}


def finished_job(
    cast: Cast, client: Client, sample_type: str = "COAL", count: int = 2, *, days_ago: int, **details: Any
) -> Job:
    """Measured that many days ago, and received the day before. Takes what `log_in` takes."""
    samples = log_in(cast, client, sample_type, count, days_ago=days_ago + 1, **details)
    approve(cast, measure(cast, samples, days_ago=days_ago))
    return samples[0].job


def log_in(
    cast: Cast,
    client: Client,
    sample_type: str,
    count: int,
    *,
    days_ago: int,
    tests: Sequence[str] = (),
    source: str = "",
    **job_fields: Any,
) -> list[Sample]:
    """A new job's samples; coal is air-dried too. `tests` has codes of panels or methods."""
    usual_test, usual_source = USUAL[sample_type]
    job = open_job(
        actor=cast.analyst,
        client=client,
        panels=Panel.objects.filter(code__in=tests or [usual_test]),
        methods=Method.objects.filter(code__in=tests or [usual_test]),
        **{"due_on": day(days_ago - 10), "contact": client.contacts.first(), **job_fields},
    )
    described = {"source": source or usual_source, "collected_at": moment(days_ago + 1, 14)}
    samples = log_in_samples(
        job,
        actor=cast.analyst,
        sample_type=SampleType.objects.get(code=sample_type),
        samples=[{"client_reference": f"Lot {job.pk}{n + 1:02}", **described} for n in range(count)],
        received_at=moment(days_ago, 9),
    )
    if sample_type == "COAL":
        air_dry(cast, samples, days_ago=days_ago)
    return samples


def air_dry(cast: Cast, samples: Sequence[Sample], *, days_ago: int) -> None:
    stage = PreparationStage.objects.filter(method__code="PREP", is_air_drying=True).earliest("id")
    for sample in samples:
        record_preparation(
            sample,
            actor=cast.analyst,
            stage=stage,
            cleaned=True,
            mass_before=Decimal("1000.0"),
            mass_after=Decimal(9380 + sample.pk * 37 % 90) / 10,
            began_at=moment(days_ago, 10),
            ended_at=moment(days_ago, 16),
        )


def measure(
    cast: Cast,
    samples: Sequence[Sample],
    *,
    days_ago: int,
    methods: Sequence[str] = (),
    values: Mapping[Sample, Mapping[str, str]] | None = None,
    **used: Any,
) -> list[Batch]:
    """One submitted batch, with passing controls, for each method that the samples wait for.

    `values` sets a sample's measured parameters by code, as in {sample: {"ash": "14.20"}}.
    A space parts the values of duplicates. `used` replaces the usual `lots` or `other_equipment`.
    """
    waiting: dict[Method, list[Test]] = defaultdict(list)
    for test in waiting_tests().filter(sample__in=samples).select_related("method", "sample"):
        if test.method.code in (methods or bench_values.METHODS):
            waiting[test.method].append(test)
    return [
        _run(
            cast, plan(cast, method, tests, **used), moment(days_ago, 9) + timedelta(hours=turn), values or {}
        )
        for turn, (method, tests) in enumerate(waiting.items())
    ]


def plan(cast: Cast, method: Method, tests: list[Test], **used: Any) -> Batch:
    main, *others = SETTINGS[method.code][3]
    usual: dict[str, Any] = {
        "other_equipment": list(Equipment.objects.filter(code__in=others, code__startswith="BAL")),
        "lots": list(Lot.objects.filter(code__in=LOTS.get(method.code, []))),
    }
    equipment = Equipment.objects.get(code=main)
    return build_batch(actor=cast.analyst, method=method, tests=tests, equipment=equipment, **usual | used)


def _run(cast: Cast, batch: Batch, at: datetime, values: Mapping[Sample, Mapping[str, str]]) -> Batch:
    start_batch(batch, actor=cast.analyst, began_at=at)
    enter_values(batch, bench_values.cells(Sheet(batch), values), actor=cast.analyst)
    return submit_batch(batch, actor=cast.analyst, ended_at=min(at + timedelta(minutes=50), moment(0, 23)))


def approve(cast: Cast, batches: Sequence[Batch], reason: str = "") -> None:
    """The supervisor approves all that awaits review in these batches, with one signature."""
    results = [r for batch in batches for r in Result.on(batch).filter(status=Result.Status.SUBMITTED)]
    review_results(
        results, actor=cast.supervisor, proof=Proof(cast.supervisor), outcome="approve", reason=reason
    )


def issue(cast: Cast, draft: Certificate) -> Certificate:
    """The technical manager signs it, and the client gets it."""
    signed = sign_certificate(draft, actor=cast.technical, proof=Proof(cast.technical))
    return record_delivery(signed, actor=cast.analyst, way="portal", recipient=str(signed.job.contact))
