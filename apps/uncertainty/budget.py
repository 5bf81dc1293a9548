"""Estimating a statement from control charts, sample preparation, reference materials and rounds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from math import sqrt
from statistics import fmean, stdev
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.models.days import start_of
from apps.materials.models import AssignedValue, Lot
from apps.methods.models import Basis, Parameter
from apps.qc.models import Reading
from apps.uncertainty.models import Statement
from apps.uncertainty.registry import ROUND_BIASES
from apps.uncertainty.selectors import charts_of_values, counted_readings
from labstats.objectives import FEWEST_POINTS
from labstats.uncertainty import COVERAGE_FACTOR, Bias, bias_uncertainty, expanded, kept, pooled_sd

FEWEST_FOR_BIAS = 5
MOST_READINGS_OF_A_CHART = 1000


@dataclass
class Material:
    """A control material's single values on all equipment, so that differences between items count."""

    lot: Lot
    url: str
    readings: int = 0
    values: list[float] = field(default_factory=list)


def estimate(statement: Statement, since: date) -> dict[str, Any]:
    """The statement's `budget`, and its `absolute` or `percent`. A relative one is all in per cent."""
    if statement.charted_as and not statement.is_relative:
        raise ValidationError(
            {"charted_as": _("Charts on another basis serve only a proportional estimate.")}
        )
    charted = statement.charted_as or statement.parameter
    materials = [each for each in _materials(statement, charted, since) if each.readings >= FEWEST_FOR_BIAS]
    evidence = {
        "precision": list(_precision(statement, materials)),
        "materials": list(_material_biases(statement, charted, materials)),
        "rounds": list(_round_biases(statement, charted, since)),
    }
    precision = _pooled(evidence["precision"], statement)
    biases = {
        name: bias_uncertainty([Bias(*line["bias"]) for line in evidence[name]]) if evidence[name] else None
        for name in ("materials", "rounds")
    }
    preparation = _preparation(statement)
    # Both measure the same bias, so only the larger counts.
    total = expanded(precision, preparation or 0, max(bias or 0 for bias in biases.values()))
    budget = {
        "components": {"precision": precision, "preparation": preparation, **biases},
        "evidence": evidence,
        "since": since.isoformat(),
        "until": timezone.localdate().isoformat(),
    }
    figures = {
        "absolute": None,
        "percent": None,
        "percent" if statement.is_relative else "absolute": kept(total),
    }
    return {"budget": budget, **figures}


def _materials(statement: Statement, charted: Parameter, since: date) -> list[Material]:
    """Rejected readings are left out, since no result leaves on the strength of one."""
    start = start_of(since)
    found: dict[int, Material] = {}
    seen = set()
    for chart in charts_of_values(statement.method, retired_too=True).filter(parameter=charted):
        place = (chart.material_id, chart.equipment_id, chart.retired_at)
        if chart.material is None or chart.material.withdrawn_at or place in seen:
            continue
        seen.add(place)
        material = found.setdefault(chart.material.pk, Material(chart.material, chart.get_absolute_url()))
        readings = counted_readings(chart).filter(measured_at__gte=start)
        for reading in readings.exclude(verdict=Reading.Verdict.OUT_OF_CONTROL)[:MOST_READINGS_OF_A_CHART]:
            material.readings += 1
            material.values += map(float, reading.values if reading.average is None else [reading.average])
    return list(found.values())


def _scale(statement: Statement, level: float) -> float | None:
    """What turns a figure at this level into the budget's unit; None if the level does not count."""
    if not statement.bounds[0] <= kept(level) <= statement.bounds[1]:
        return None
    return (100 / abs(level) if level else None) if statement.is_relative else 1


def _precision(statement: Statement, materials: Sequence[Material]) -> Iterator[dict[str, Any]]:
    for material in materials:
        level = fmean(material.values)
        if material.readings >= FEWEST_POINTS and (scale := _scale(statement, level)):
            line = {"label": material.lot.code, "url": material.url, "n": material.readings, "level": level}
            yield {**line, "sd": scale * stdev(material.values)}


def _pooled(lines: Sequence[dict[str, Any]], statement: Statement) -> float:
    if not lines:
        raise ValidationError(
            _(
                "No control material of %(parameter)s by %(method)s has %(count)d readings in this period "
                "and range. Widen them, or state the uncertainty instead."
            )
            % {"parameter": statement.parameter, "method": statement.method, "count": FEWEST_POINTS}
        )
    if not (pooled := pooled_sd([(line["sd"], line["n"]) for line in lines])):
        raise ValidationError(_("The control readings do not vary. Record one more decimal place."))
    return pooled


def _preparation(statement: Statement) -> float | None:
    if statement.preparation_variance is None:
        return None
    if not statement.is_relative:
        return sqrt(statement.preparation_variance)
    if not statement.preparation_level:
        raise ValidationError({"preparation_level": _("A proportional estimate needs this level.")})
    return 100 * sqrt(statement.preparation_variance) / abs(float(statement.preparation_level))


def _material_biases(
    statement: Statement, charted: Parameter, materials: Sequence[Material]
) -> Iterator[dict[str, Any]]:
    """A value that is the mean of the laboratory's own results can show no bias."""
    independent = AssignedValue.objects.filter(parameter=charted, basis=charted.basis or Basis.AS_DETERMINED)
    assigned = {row.lot_id: row for row in independent.exclude(origin=AssignedValue.Origin.OWN_MEAN)}
    for material in materials:
        if (row := assigned.get(material.lot.pk)) and (scale := _scale(statement, float(row.value))):
            bias = Bias(
                fmean(material.values) - float(row.value),
                float((row.uncertainty or Decimal()) / (row.coverage_factor or COVERAGE_FACTOR)),
                stdev(material.values) / sqrt(material.readings),
            )
            yield _comparison(material.lot.code, material.url, row.value, bias, scale) | {
                "n": material.readings
            }


def _round_biases(statement: Statement, charted: Parameter, since: date) -> Iterator[dict[str, Any]]:
    for supply in ROUND_BIASES:
        for each in supply(statement.method, charted, since):
            if scale := _scale(statement, float(each.assigned)):
                bias = Bias(float(each.result - each.assigned), float(each.assigned_uncertainty or 0))
                yield _comparison(each.label, each.url, each.assigned, bias, scale)


def _comparison(label: str, url: str, level: Decimal, bias: Bias, scale: float) -> dict[str, Any]:
    return {"label": label, "url": url, "level": float(level), "bias": [scale * figure for figure in bias]}
