"""From signals to excursions, and from a passing control to the end of one. Callers hold the chart's lock."""

from collections.abc import Callable, Sequence
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.doubt import Doubt, Reach, Source
from apps.core.errors import Obstacle, Refused, RowErrors
from apps.core.formats import format_moment, format_number
from apps.core.models.days import start_of
from apps.core.rows import select_row
from apps.core.services import change, insert, lock
from apps.core.services.notifications import notify, supervisors
from apps.discrepancies.models import Discrepancy, Scope
from apps.discrepancies.services import add_scope, end_scope, hold_doubt, open_discrepancy
from apps.discrepancies.services.scopes import change_scope
from apps.people.models import User
from apps.qc.models import Chart, Episode, Reading
from apps.qc.models.charts import Position
from apps.qc.selectors.excursions import (
    can_be_retested,
    ending_of,
    open_episodes,
    pattern_ending_at,
    second_failure,
)
from apps.qc.selectors.readings import RUN, last_good_control, standing
from labstats.charts import Severity
from labstats.charts.drawing import decimals_for

# Each is told of an episode's second failure, in the transaction that stores it, and perhaps more than once.
# It must not lock the excursion: closing takes that lock before the chart's.
ON_FAILING_AGAIN: list[Callable[[Episode, Reading], None]] = []
# Each is told of the reading that opens an excursion (True), or that first makes one stop work (False).
ON_ALARM: list[Callable[[Discrepancy, Reading, bool], None]] = []


def raise_for(
    chart: Chart, alarming: list[Reading], actor: User | None, just_entered: Sequence[Reading] = ()
) -> None:
    if not alarming:
        return
    hold_doubt()
    new_ids = {reading.pk for reading in just_entered}
    episodes = list(open_episodes(chart))
    for reading in alarming:
        rejects = reading.judgement.severity == Severity.REJECT
        episode = next((e for e in episodes if e.stream == reading.stream and e.rejects >= rejects), None)
        if episode is None:
            episode = _start_episode(chart, reading, rejects, episodes, actor)
            episodes.append(episode)
        elif reading.position < episode.first_signal.position:
            _widen(change(episode, first_signal=reading))
        if reading.pk not in new_ids:
            reading.first_answer = reading.first_answer or reading.answer()
        reading.excursion = episode.excursion
    Reading.objects.bulk_update(alarming, ["excursion", "first_answer"], batch_size=200)
    for episode in episodes:
        if episode.rejects and (again := second_failure(episode)):
            for listener in ON_FAILING_AGAIN:
                listener(episode, again)


def _start_episode(
    chart: Chart, reading: Reading, rejects: bool, others: list[Episode], actor: User | None
) -> Episode:
    reach = Reach(
        starts_at=_window_start(chart, reading, rejects),
        method=chart.method,
        # A converted control puts in doubt the values that it was converted from.
        parameter=None if chart.parameter and chart.parameter.is_converted else chart.parameter,
        equipment=reading.equipment,
        analyst=reading.analyst if chart.by_analyst else None,
    )
    title = (_("%s is out of control") if rejects else _("%s shows a pattern")) % chart
    doubt = Doubt(Source.EXCURSION, title, _describe(reading), chart, reach, confirmed=rejects)
    excursion = others[0].excursion if others else _excursion_of_the_run(chart, reading)
    if excursion is None:
        excursion = open_discrepancy(doubt, actor, noticed_on=timezone.localdate(reading.measured_at))
        scope = excursion.scopes.get(inherited_from=None)
        for listener in ON_ALARM:
            listener(excursion, reading, True)
    else:
        scope = add_scope(excursion, doubt)
        if rejects and not excursion.episodes.filter(rejects=True).exists():
            notify(
                supervisors(),
                f"{excursion}: {title}",
                body=doubt.description,
                url=excursion.get_absolute_url(),
            )
            for listener in ON_ALARM:
                listener(excursion, reading, False)
    return insert(
        Episode(
            excursion=excursion,
            scope=scope,
            chart=chart,
            stream=reading.stream,
            rejects=rejects,
            first_signal=reading,
        )
    )


def _describe(reading: Reading) -> str:
    limits = reading.judgement.limits
    places = decimals_for(limits)
    return _("The reading %(values)s of %(when)s: %(signals)s. Its limits were %(lcl)s and %(ucl)s.") % {
        "values": f"{reading.as_entered} {reading.chart.unit}".strip(),
        "when": format_moment(reading.measured_at),
        "signals": "; ".join(words[0].lower() + words[1:] for words in reading.signals_in_words),
        "lcl": format_number(reading.lcl or 0.0, places),
        "ucl": format_number(reading.ucl or 0.0, places),
    }


def _excursion_of_the_run(chart: Chart, reading: Reading) -> Discrepancy | None:
    """The parameters and control levels of one run share an excursion."""
    in_the_run = Reading.objects.filter(
        chart__method=chart.method,
        equipment=reading.equipment_id,
        measured_at__range=(reading.measured_at - RUN, reading.measured_at + RUN),
        excursion__episodes__ended=False,
    ).first()
    return in_the_run.excursion if in_the_run else None


def _window_start(chart: Chart, reading: Reading, rejects: bool) -> datetime | None:
    """The last good control before the failure, or before the pattern began; else the in-service date."""
    first = reading if rejects else pattern_ending_at(reading)[0]
    if good := last_good_control(chart, reading.stream, first.position):
        return good.measured_at
    since = reading.equipment.in_service_on
    start = start_of(since) if since else None
    return start if start and start <= first.measured_at else None


def _widen(episode: Episode) -> None:
    """A window grows by itself; only a person narrows one."""
    scope = lock(episode.scope)
    start = _window_start(episode.chart, episode.first_signal, episode.rejects)
    if scope.starts_at and (start is None or start < scope.starts_at):
        change_scope(scope, starts_at=start)


def reconsider(chart: Chart, amended: Reading) -> None:
    """A window cannot rest, at either end, on a control that no longer stands."""
    for episode in chart.episodes.filter(rejects=True).exclude(excursion__status=Discrepancy.Status.CLOSED):
        _widen(episode)
    if amended.covers:
        return
    for episode in amended.verifies.all():
        excursion = episode.excursion
        if excursion.status != Discrepancy.Status.CLOSED:
            change(episode, ended=False, verified_by=None)
            change_scope(episode.scope, ends_at=None)
        title = _("%s: the control that verified the correction no longer stands") % excursion
        notify(
            supervisors(),
            title,
            url=excursion.get_absolute_url(),
            once=f"unverified:{episode.pk}:{amended.pk}",
        )


def await_retest_batch(excursion: Discrepancy, began_at: datetime) -> None:
    """The batch that begins then may pass the stop, and each failed chart's next control is its retest."""
    _hold_charts(excursion)
    for episode in excursion.episodes.filter(rejects=True, ended=False):
        change(episode, retest_began_at=began_at)


def recognise_retest(reading: Reading) -> None:
    """A worksheet declares no purpose, so the control of a batch that is being repeated is given one here."""
    awaited = "chart_id = %s AND NOT ended AND stream = %s AND retest_began_at <= %s"
    is_routine = reading.purpose == Reading.Purpose.ROUTINE
    if is_routine and select_row(Episode, awaited, reading.chart_id, reading.stream, reading.measured_at):
        latest = standing(reading.chart, reading.stream).first()
        if latest and latest.position < reading.position and can_be_retested(latest):
            reading.purpose = Reading.Purpose.RETEST


def prepare_for(reading: Reading) -> Position:
    """Check a declared retest or verification, and say from where the chart must be judged."""
    episodes = open_episodes(reading.chart).filter(stream=reading.stream)
    latest = standing(reading.chart, reading.stream).first()
    fault = ""
    if not episodes or latest is None:
        fault = _("No excursion is open on this chart. Record it as a routine control.")
    elif reading.position < latest.position:
        fault = _("A retest or check must be the latest reading. Record it as a routine control.")
    elif reading.purpose == Reading.Purpose.VERIFICATION:
        if all(episode.excursion.correction.strip() for episode in episodes):
            return reading.position
        fault = _("First write in %s what was done to correct the fault.") % episodes[0].excursion
    elif not can_be_retested(latest):
        fault = _("A failed control is retested only once. Find the cause, then check the correction.")
    if fault or latest is None:
        raise RowErrors([(1, "purpose", fault)])
    change(latest, left_out=True, why_set_aside=_("A retest stands in for it."))
    return latest.position


def conclude_with(reading: Reading) -> None:
    """A passing retest or check ends the windows that it was made for."""
    episodes = list(open_episodes(reading.chart).filter(stream=reading.stream))
    reading.excursion = episodes[0].excursion
    reading.save(update_fields=["excursion"])
    for episode in episodes if reading.covers else ():
        if reading.purpose == Reading.Purpose.VERIFICATION or _is_only_failure(episode):
            _end(episode, reading, reading.measured_at)


def _is_only_failure(episode: Episode) -> bool:
    """A retest answers for one failed point, not for a pattern or for failures before it."""
    failures = episode.excursion.readings.filter(
        chart=episode.chart, stream=episode.stream, voided=False, passed=False
    )
    return episode.rejects and failures.count() == 1


def _end(episode: Episode, verified_by: Reading | None, at: datetime) -> None:
    change(episode, ended=True, verified_by=verified_by)
    end_scope(episode.scope, at)


def _hold_charts(excursion: Discrepancy) -> None:
    charts = Chart.objects.filter(pk__in=excursion.episodes.values("chart")).order_by("pk")
    list(charts.select_for_update(no_key=True))


def end_on_closing(excursion: Discrepancy) -> None:
    _hold_charts(excursion)
    hold_doubt()
    for episode in excursion.episodes.filter(ended=False):
        ending = ending_of(episode)
        if isinstance(ending, Obstacle):
            raise Refused(ending)
        if episode.scope.status == Scope.Status.PROPOSED:
            raise Refused(_("A new signal has just joined this excursion."))
        _end(episode, ending.verified_by, ending.at)
        if latest := standing(episode.chart, episode.stream).first():
            change(latest, ends_runs=True)
