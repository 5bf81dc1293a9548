"""The state of charts, and what their readings say about their limits."""

from dataclasses import dataclass, replace
from math import isfinite
from typing import Any

from django.db.models import Case, Exists, F, OuterRef, QuerySet, Subquery, Value, When
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.models.days import start_of
from apps.methods.models import Method
from apps.people.models import User
from apps.qc.models import Chart, ChartStatistics, Episode, LimitsVersion, Reading
from apps.qc.selectors.readings import standing
from apps.training.models import Authorisation
from labstats.charts import CannotEstimate, Design, Estimate, Point, Severity, estimate
from labstats.charts.comparison import Comparison, compare
from labstats.charts.estimation import COARSE, too_few_digits

MOST_POINTS_IN_A_PROPOSAL = 200
# Stricter than the usual 5 %, since the question is asked again after every reading.
SIGNIFICANT = 0.01


def with_state(charts: QuerySet[Chart], user: Any = None) -> QuerySet[Chart]:
    open_episodes = Episode.objects.filter(chart=OuterRef("pk"), ended=False)
    latest = Reading.objects.filter(chart=OuterRef("pk"), voided=False)
    return charts.annotate(
        last_measured_at=Subquery(latest.values("measured_at")[:1]),
        state=Case(
            When(Exists(open_episodes.filter(rejects=True)), then=Value("out_of_control")),
            When(Exists(open_episodes), then=Value("warning")),
            When(retired_at__isnull=False, then=Value("retired")),
            When(Exists(LimitsVersion.objects.filter(chart=OuterRef("pk"))), then=Value("in_control")),
            default=Value("baseline"),
        ),
    )


def daily_controls_due(charts: QuerySet[Chart], analyst: User) -> QuerySet[Chart]:
    """Those of the daily-controlled methods that they may run, with no passing reading of theirs today."""
    midnight = start_of(timezone.localdate())
    passed = Reading.objects.filter(
        chart=OuterRef("pk"), analyst=analyst, measured_at__gte=midnight, passed=True, voided=False
    )
    return charts.filter(
        ~Exists(passed),
        method__in=Authorisation.objects.in_force().filter(person=analyst).values("method"),
        method__control_policy=Method.ControlPolicy.DAILY,
        method__in_use=True,
        retired_at=None,
    )


def stale_statistics() -> QuerySet[ChartStatistics]:
    """Those that the worker has yet to bring up to date."""
    return ChartStatistics.objects.filter(changes__gt=F("changes_computed"))


def usual_size(chart: Chart) -> float:
    """The number of values in the latest reading, or the size of its sample."""
    latest = standing(chart).first()
    return latest.point(chart.kind).n if latest else chart.replicates


def false_alarms(chart: Chart, design: Design) -> dict[str, int | None]:
    """After how many readings, on average, a chart in control would reject, and would open an excursion."""
    from labstats.charts.run_length import average_run_length

    current = chart.current_limits
    design = replace(design, center=current.center if current else design.center)
    size = usual_size(chart)

    def run_length(*severities: Severity) -> int | None:
        rules = {name: level for name, level in design.rules.items() if level in severities}
        spread = {name: level for name, level in design.spread_rules.items() if level in severities}
        length = average_run_length(
            replace(design, rules=rules, spread_rules=spread), size if size > 1 else None
        )
        # More than two figures would claim a precision that a simulation lacks.
        return round(float(f"{length:.2g}")) if isfinite(length) else None

    return {
        "rejection": run_length(Severity.REJECT),
        "excursion": run_length(Severity.REJECT, Severity.INVESTIGATE),
    }


def first_estimate(chart: Chart, points: list[Point]) -> Estimate:
    found = estimate(chart.design, points)
    return chart.inherits.estimate._replace(center=found.center) if chart.inherits else found


@dataclass(frozen=True)
class Proposal:
    """Provisional limits in the baseline; after it, what recent readings would give."""

    readings: list[Reading]
    estimate: Estimate | None = None
    comparison: Comparison | None = None
    advice: str = ""

    @property
    def mean_moved(self) -> bool:
        return _significant(self.comparison.shift_p if self.comparison else None)

    @property
    def sigma_changed(self) -> bool:
        return _significant(self.comparison.ratio_p if self.comparison else None)


def _significant(probability: float | None) -> bool:
    return probability is not None and probability < SIGNIFICANT


def proposal_for(chart: Chart, most: int | None = None) -> Proposal:
    current = chart.current_limits
    counted = standing(chart).filter(left_out=False)
    if current and current.basis_from:
        counted = counted.filter(measured_at__gte=current.basis_from)
    readings = list(counted[: most or max(MOST_POINTS_IN_A_PROPOSAL, chart.baseline)])[::-1]
    points = [reading.point(chart.kind) for reading in readings]
    advice = _(COARSE) if too_few_digits(chart.design, points) else ""
    try:
        if current is None:
            return Proposal(readings, first_estimate(chart, points), advice=advice)
        comparison = compare(chart.design, current.estimate, points)
    except CannotEstimate as why:
        return Proposal(readings, advice=_(str(why)))
    proposed = (
        comparison.proposed if current.center is not None else comparison.proposed._replace(center=None)
    )
    return Proposal(readings, proposed, comparison, advice)
