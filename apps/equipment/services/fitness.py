"""Keeps an item's state, outages and doubts in step with its log and its calibrations."""

from collections.abc import Iterator
from datetime import date, datetime

from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.core.doubt import Doubt, Reach, Source, end_doubt, raise_doubt
from apps.core.models.days import start_of
from apps.core.services import change, lock
from apps.equipment import hooks
from apps.equipment.fitness import Cause, Event, Spell, Stop, spells_out_of_service
from apps.equipment.models import DoubtWindow, Equipment, Outage
from apps.equipment.selectors import logged_stops
from apps.people.models import User

_STATES = {Cause.NEW: Equipment.State.NEW, Cause.RETIREMENT: Equipment.State.RETIRED}
_SOURCES = {Cause.DEFECT: Source.DEFECT, Cause.FAILURE: Source.CALIBRATION, Cause.DRIFT: Source.CALIBRATION}


def when_or_now(moment: datetime | None) -> datetime:
    """A clock that runs a little ahead must not put off the effect of what has already happened."""
    now = timezone.now()
    return min(moment or now, now)


def settle(equipment: Equipment, actor: User | None) -> None:
    """Call, inside a service, after anything that bears on the item's fitness is recorded or voided."""
    events: list[Event] = [*logged_stops(lock(equipment))]
    for source in hooks.EVENT_SOURCES:
        events += source(equipment)
    spells = spells_out_of_service(events, starts_with_calibration=equipment.is_sampler)
    is_first_time = spells[0].ended_by_pass and not equipment.has_served
    values = {
        "state": _STATES.get(spells[-1].cause, Equipment.State.OUT_OF_SERVICE)
        if spells[-1].ends_at is None
        else Equipment.State.IN_SERVICE,
        "in_service_on": _in_service_on(equipment, spells[0]),
        "has_served": equipment.has_served or is_first_time,
    }
    if changed := {name: value for name, value in values.items() if getattr(equipment, name) != value}:
        change(equipment, **changed)
    _store_outages(equipment, spells)
    _report_doubts(equipment, spells, actor)
    for callback in hooks.ON_ENTERING_SERVICE if is_first_time else ():
        callback(equipment, actor)
    for listener in hooks.ON_CHANGING_STATE if "state" in changed else ():
        listener(equipment)


def _in_service_on(equipment: Equipment, first: Spell) -> date | None:
    """The day of the first pass, unless someone entered an earlier one."""
    known = equipment.in_service_on
    before = equipment.outages.filter(starts_at=None).first()
    if known and before and before.ends_at and known == timezone.localdate(before.ends_at):
        known = None
    passed_on = timezone.localdate(first.ends_at) if first.ended_by_pass else None
    return min(filter(None, [known, passed_on]), default=None)


def _store_outages(equipment: Equipment, spells: list[Spell]) -> None:
    equipment.outages.all().delete()
    Outage.objects.bulk_create(
        Outage(
            equipment=equipment,
            cause=spell.cause,
            description=spell.stops[0].description if spell.stops else "",
            starts_at=spell.starts_at,
            ends_at=spell.ends_at,
            needs_calibration=spell.needs_calibration,
        )
        for spell in spells
    )


def _doubts(equipment: Equipment, spells: list[Spell]) -> Iterator[tuple[Stop, Reach]]:
    placed_on = equipment.in_service_on
    placed_at = start_of(placed_on) if placed_on else None
    for spell in spells:
        has_failed = False
        for stop in spell.stops:
            was_in_use = spell.starts_at or (placed_on and placed_on < timezone.localdate(stop.at))
            # Setting up a new item, or curing a known failure, is expected to need an adjustment.
            is_expected = stop.cause == Cause.DRIFT and (has_failed or not was_in_use)
            has_failed |= stop.cause == Cause.FAILURE
            if stop.cause in _SOURCES and not is_expected:
                since = spell.last_good_at or (placed_at if was_in_use else None)
                yield stop, Reach(since, spell.ends_at, equipment=equipment)


def _report_doubts(equipment: Equipment, spells: list[Spell], actor: User | None) -> None:
    windows = {(window.about_table, window.about_id): window for window in equipment.doubt_windows.all()}
    for stop, reach in _doubts(equipment, spells):
        about = DoubtWindow.pointing_at(stop.origin)
        window = windows.pop((about["about_table"], about["about_id"]), None)
        if window and window.ends_at is None and reach.ends_at:
            _end(window, reach.ends_at)
        if window is None or _reaches_beyond(reach, window):
            _raise(equipment, stop, reach, actor, again=window is not None)
            times = {"starts_at": reach.starts_at, "ends_at": reach.ends_at}
            equipment.doubt_windows.update_or_create(**about, defaults=times)
    # What raised these was voided. The work so far stays in doubt until a supervisor decides on it.
    for window in windows.values():
        if window.ends_at is None:
            _end(window, timezone.now())


def _reaches_beyond(reach: Reach, window: DoubtWindow) -> bool:
    earlier = window.starts_at and (reach.starts_at is None or reach.starts_at < window.starts_at)
    later = window.ends_at and (reach.ends_at is None or reach.ends_at > window.ends_at)
    return bool(earlier or later)


def _end(window: DoubtWindow, at: datetime) -> None:
    end_doubt(window.about, at=at)
    window.ends_at = at
    window.save(update_fields=["ends_at"])


def _raise(equipment: Equipment, stop: Stop, reach: Reach, actor: User | None, *, again: bool) -> None:
    summary = Truncator(" ".join(stop.description.split())).chars(120)
    title, description = f"{equipment}: {summary}", stop.description
    if again:
        title = _("Wider doubt about %s") % title
        description += "\n\n" + _("A record that limited this doubt has changed, so it now reaches further.")
    raise_doubt(Doubt(_SOURCES[stop.cause], title, description, stop.origin, reach), actor=actor)
