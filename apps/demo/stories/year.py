"""A job in each of the past months, with the clock set back so that its records bear those dates."""

from apps.certificates.services.drafting import draft_certificate
from apps.clients.models import Client
from apps.demo.bench_work import approve, issue, log_in, measure
from apps.demo.cast import Cast, back_on
from apps.demo.stories.charts import Bench
from apps.qc.models import Chart
from apps.qc.services.charts import start_new_lot
from apps.qc.tasks import recompute
from apps.samples.services.custody import move_samples

KEPT_DAYS = 95
# Days ago that it was certified, and days that it took.
JOBS = [
    (345, 6),
    (312, 7),
    (283, 5),
    (251, 12),
    (222, 6),
    (190, 5),
    (161, 4),
    (128, 5),
    (99, 4),
    (67, 3),
    (38, 4),
]
# The client, sample type, method and the start of its references.
WORK = [("ANVIL", "STEEL", "STEEL", "Heat"), ("BLACKMERE", "COAL", "ASH", "PO")]


def tell(cast: Cast) -> None:
    for turn, (days_ago, took) in enumerate(JOBS):
        code, kind, method, prefix = WORK[turn % len(WORK)]
        client = Client.objects.get(code=code)
        with back_on(days_ago + took):
            reference = f"{prefix} {5100 + 29 * turn}"
            samples = log_in(cast, client, kind, 1, days_ago=0, tests=[method], client_reference=reference)
        with back_on(days_ago + 1):
            approve(cast, measure(cast, samples, days_ago=0, lots=[]))
        with back_on(days_ago):
            issue(cast, draft_certificate(actor=cast.analyst, job=samples[0].job))
        if days_ago > KEPT_DAYS:
            with back_on(days_ago - KEPT_DAYS):
                move_samples(
                    actor=cast.analyst, samples=samples, kind="disposed", note="Kept for the agreed time."
                )
    _start_the_next_control(cast)


def _start_the_next_control(cast: Cast) -> None:
    """Only now, or the past batches would have run it too."""
    bench, ash = Bench(cast), Chart.objects.get(method__code="ASH", material__code="CM-3146")
    following = start_new_lot(ash, actor=cast.supervisor, new_lot="CM-3201")
    bench.run(following, range(3, 0, -1), bench.quiet(9.05, 0.08, 2), minute=5)
    recompute(following.pk)
