"""Which controls vouch for a batch's results."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.batches.models import Batch, Row
from apps.batches.selectors.planning import control_charts
from apps.core.errors import Obstacle
from apps.core.models.days import start_of
from apps.methods.models import Method
from apps.qc.models import Episode, Reading
from apps.results.models import Result


def _rounds(batch: Batch, results: Sequence[Result]) -> dict[int, list[list[Reading]]]:
    """For each result, the rounds of controls that must each vouch for it. A round may be empty."""
    if (
        batch.control_policy == Method.ControlPolicy.DAILY
        or not batch.rows.filter(kind=Row.Kind.CONTROL).exists()
    ):
        day = _controls_of_the_day(batch)
        return {result.pk: [] if day is None else [_relevant(day, result)] for result in results}
    readings = defaultdict(list)
    for link in batch.control_links.select_related("reading__chart__material", "reading__chart__parameter"):
        readings[link.round].append(link.reading)
    placed: dict[int | None, set[int]] = defaultdict(set)
    for test_id, number in batch.rows.exclude(state=Row.State.DROPPED).values_list("test", "round"):
        placed[test_id] |= (
            {number, number + 1} if batch.control_policy == Method.ControlPolicy.BRACKET else {number}
        )
    return {
        result.pk: [_relevant(readings[n], result) for n in sorted(placed[result.test_id])]
        for result in results
    }


def _controls_of_the_day(batch: Batch) -> list[Reading] | None:
    """Each chart's latest that day, by the batch's end. None if no chart is kept: the gate says so."""
    charts = control_charts(batch.method, batch.equipment, batch.began_at)
    if batch.began_at is None or not charts:
        return None
    midnight = start_of(timezone.localdate(batch.began_at))
    readings = Reading.objects.filter(
        chart__method=batch.method,
        chart__material__isnull=False,
        equipment=batch.equipment,
        analyst=batch.analyst,
        voided=False,
        measured_at__range=(midnight, batch.ended_at or timezone.now()),
    ).select_related("chart__material", "chart__parameter")
    return list({reading.chart_id: reading for reading in reversed(readings)}.values())


def _relevant(readings: list[Reading], result: Result) -> list[Reading]:
    """A parameter with no chart of its own is covered by all the controls of its round."""
    own = [reading for reading in readings if reading.chart.parameter_id == result.parameter_id]
    converted = [r for r in readings if r.chart.parameter and r.chart.parameter.is_converted and r not in own]
    return own + converted if own else readings


def controls_of(batch: Batch, results: Sequence[Result]) -> dict[int, list[Reading]]:
    return {
        pk: [reading for readings in rounds for reading in readings]
        for pk, rounds in _rounds(batch, results).items()
    }


def control_obstacles(batch: Batch, results: Sequence[Result]) -> Iterator[tuple[Result, Obstacle]]:
    rounds = _rounds(batch, results)
    failed = {
        r
        for each in rounds.values()
        for readings in each
        for r in readings
        if r.state == Reading.Verdict.OUT_OF_CONTROL
    }
    # A passing retest stands in for a control run at intervals (D4621 X3.4.7), not for one in a batch.
    retested = set()
    if failed and batch.control_policy != Method.ControlPolicy.BATCH:
        episodes = Episode.objects.filter(
            first_signal__in=failed, verified_by__purpose=Reading.Purpose.RETEST
        )
        retested = {
            episode.first_signal for episode in episodes if episode.verified_by and episode.verified_by.covers
        }
    for result in results:
        for readings in rounds[result.pk]:
            rejected = [reading for reading in readings if reading in failed - retested]
            for reading in rejected:
                text = _("The control %(lot)s of %(batch)s failed.") % {
                    "lot": reading.chart.material,
                    "batch": batch,
                }
                yield result, Obstacle(text, (reading.excursion or reading).get_absolute_url())
            if not rejected and not any(reading.covers or reading in retested for reading in readings):
                text = _(
                    "No control vouches for %s: it is missing, voided, out of date or still in its baseline."
                )
                yield result, Obstacle(text % batch, (readings[0] if readings else batch).get_absolute_url())
