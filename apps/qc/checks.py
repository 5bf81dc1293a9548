"""What control charts tell the gate."""

from collections.abc import Iterator

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.gate import Finding, Work, check
from apps.core.models.days import start_of
from apps.methods.models import Method
from apps.methods.selectors import as_it_stood
from apps.qc.models import Chart, Episode, Reading


@check("out-of-control", _("Chart out of control"))
def out_of_control(work: Work) -> Iterator[Finding]:
    if not (work.method or work.equipment):
        return
    episodes = Episode.objects.filter(
        Q(scope__ends_at=None) | Q(scope__ends_at__gt=work.at),
        rejects=True,
        first_signal__measured_at__lte=work.at,
    ).exclude(retest_began_at=work.at)
    if work.equipment:
        episodes = episodes.filter(scope__equipment__in=work.equipment)
    if work.method:
        # A chart without a method watches its equipment, whatever that is used for.
        episodes = episodes.filter(
            Q(scope__method=work.method) | Q(scope__method=None if work.equipment else work.method)
        )
    if work.analyst:
        episodes = episodes.filter(Q(scope__analyst=None) | Q(scope__analyst=work.analyst))
    for episode in episodes.select_related("chart", "excursion"):
        text = gettext("%(chart)s is out of control (%(number)s).") % {
            "chart": episode.chart,
            "number": episode.excursion,
        }
        yield Finding(text, episode.chart, episode.excursion.get_absolute_url())


@check("daily-control-missing", _("Daily control missing"))
def daily_control_missing(work: Work) -> Iterator[Finding]:
    """D4697 6.1: each analyst runs the control on each instrument, each day, before client samples."""
    method = work.method
    if not (method and work.analyst):
        return
    if as_it_stood(method, work.at).control_policy != Method.ControlPolicy.DAILY:
        return
    midnight = start_of(timezone.localdate(work.at))
    today = Reading.objects.filter(
        chart__method=method, analyst=work.analyst, measured_at__range=(midnight, work.at)
    )
    controlled = {
        reading.equipment_id for reading in today.select_related("chart__material") if reading.covers
    }
    charts = list(Chart.objects.filter(method=method, retired_at=None))
    url = reverse("bench", args=[charts[0].pk]) if len(charts) == 1 else reverse("bench-charts")
    # Auxiliary items, such as a balance, have no control of their own.
    charted = [
        item
        for item in work.equipment
        if any(chart.equipment_id == item.pk for chart in charts)
        or Reading.objects.filter(chart__in=charts, equipment=item).exists()
    ]
    missing = [item for item in charted if item.pk not in controlled]
    if not charted and not (
        controlled & {item.pk for item in work.equipment} if work.equipment else controlled
    ):
        missing = [*work.equipment[:1]] or [method]  # type: ignore[list-item]
    for subject in missing:
        text = gettext("%(analyst)s has no passing control on %(what)s that day.") % {
            "analyst": work.analyst,
            "what": subject,
        }
        yield Finding(text, subject, url)
