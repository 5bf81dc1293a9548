"""Keeping each chart's statistics up to date in the background."""

from django.db import connection
from django.utils import timezone

from apps.core.background import enqueue, periodic, task
from apps.qc.models import Chart
from apps.qc.selectors.charts import proposal_for, stale_statistics
from labstats.charts import Estimate

# A busy chart would otherwise keep a processor recomputing after every reading.
GATHERING_SECONDS = 0.75


def mark_stale(chart: Chart) -> None:
    """Only the first change since the last computation queues a task; later ones ride with it."""
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE qc_chartstatistics SET changes = changes + 1 "
            "WHERE chart_id = %s RETURNING changes - changes_computed",
            [chart.pk],
        )
        if cursor.fetchone()[0] == 1:
            enqueue(recompute, chart.pk, after_seconds=GATHERING_SECONDS)


@task
def recompute(chart_id: int) -> None:
    stale = stale_statistics().filter(chart=chart_id)
    seen = stale.select_related("chart").first()
    if seen is None:
        return
    proposal = proposal_for(seen.chart)
    enough = len(proposal.readings) >= seen.chart.baseline
    # A slower worker must not overwrite what a faster one computed from later readings.
    stale.filter(changes_computed__lt=seen.changes).update(
        **(proposal.estimate or Estimate(None, None))._asdict(),
        points=len(proposal.readings),
        differs=enough and (proposal.mean_moved or proposal.sigma_changed),
        advice=proposal.advice if enough else "",
        changes_computed=seen.changes,
        computed_at=timezone.now(),
    )
    if stale.exists():
        enqueue(recompute, chart_id, after_seconds=GATHERING_SECONDS)


@periodic(seconds=30)
def recompute_stale() -> None:
    for chart_id in stale_statistics().values_list("chart", flat=True):
        enqueue(recompute, chart_id)
