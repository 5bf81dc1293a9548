"""A study told step by step, in the same words on its page and in its report."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core.errors import Obstacle, Text
from apps.core.formats import format_date, format_number
from apps.studies.models import Subgroup
from apps.studies.selectors import DESIGN, MEANS, RANGES, Review
from labstats.capability import MIN_SUBGROUPS, Capability, Comparison, Precision
from labstats.charts import Judgement, Point
from labstats.charts.drawing import Drawing, Entry, decimals_for, draw

# The customary least Cpk of a process that is called capable.
CAPABLE = 1.33


class State(NamedTuple):
    label: Text
    tone: str


DONE = State(gettext_lazy("Enough"), "good")
TO_DO = State(gettext_lazy("To do"), "busy")
WAITING = State(gettext_lazy("Waiting"), "quiet")
IN_CONTROL = State(gettext_lazy("In control"), "good")
PATTERN = State(gettext_lazy("Pattern"), "warn")
OUT_OF_CONTROL = State(gettext_lazy("Out of control"), "bad")
PROVISIONAL = State(gettext_lazy("Provisional"), "busy")
READY = State(gettext_lazy("Not yet approved"), "busy")
FINAL = State(gettext_lazy("Final"), "good")
COMPARISONS = {
    Comparison.WITHIN: State(gettext_lazy("Within"), "good"),
    Comparison.ABOVE_BY_CHANCE: State(gettext_lazy("Above, possibly by chance"), "warn"),
    Comparison.ABOVE: State(gettext_lazy("Above"), "bad"),
}


class Figure(NamedTuple):
    label: str
    value: str
    meaning: str
    verdict: State | None = None


@dataclass
class Step:
    title: str
    state: State
    explanation: str
    summary: str = ""
    obstacles: list[Obstacle] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    drawing: Drawing | None = None
    figures: list[Figure] = field(default_factory=list)


class Account:
    def __init__(self, review: Review) -> None:
        self.review, self.study = review, review.study
        self.unit = self.study.test.parameter.unit
        self.lines = next(iter(review.judgements.values()), None)
        self.places = decimals_for(self.lines.limits if self.lines else None)

    def number(self, value: float, more_places: int = 0) -> str:
        return format_number(value, self.places + more_places)

    def amount(self, value: float | Decimal, more_places: int = 0) -> str:
        text = format_number(value) if isinstance(value, Decimal) else self.number(value, more_places)
        return f"{text}\u00a0{self.unit}".strip()

    def steps(self) -> list[Step]:
        ranges = self._chart(
            RANGES,
            _("Examine the ranges"),
            _(
                "A range is the gap between a subgroup's highest and lowest result. "
                "One beyond a limit means that something disturbed those tests."
            ),
            ready=self.lines is not None,
        )
        means = self._chart(
            MEANS,
            _("Examine the means"),
            _(
                "A mean beyond a limit shows that an operator, a piece of equipment or a day gave different "
                "results. The limits come from the ranges, so those must be in control first."
            ),
            ready=ranges.state in (IN_CONTROL, PATTERN),
        )
        return [self._collecting(), ranges, means, self._results(ready=means.state in (IN_CONTROL, PATTERN))]

    def _collecting(self) -> Step:
        review, gaps = self.review, self.review.gaps()
        explanation = _(
            "Each operator tests the sample %(size)d times in a row on each piece of equipment: that is one "
            "subgroup. Collect at least %(needed)d, spread over several days and over the hours of work."
        ) % {"size": self.study.replicates, "needed": MIN_SUBGROUPS}
        summary = _(
            "Subgroups kept: %(kept)d · dropped: %(dropped)d · operators: %(operators)d · "
            "pieces of equipment: %(equipment)d · days: %(days)d"
        ) % {**vars(review), "kept": len(review.kept), "dropped": len(review.subgroups) - len(review.kept)}
        return Step(_("Collect the subgroups"), TO_DO if gaps else DONE, explanation, summary, gaps)

    def _chart(self, chart: str, title: str, explanation: str, *, ready: bool) -> Step:
        lines = self.lines and (self.lines.spread_limits if chart == RANGES else self.lines.limits)
        if not (ready and lines):
            return Step(title, WAITING, explanation)
        outliers = self.review.outliers(chart)
        # An outlier drags the centre line away from the others, which then look like a run.
        patterns = [] if outliers else self.review.patterns(chart)
        summary = _("Centre %(center)s, limits %(lcl)s and %(ucl)s") % {
            name: self.amount(line) for name, line in lines._asdict().items()
        }
        both = draw(
            DESIGN, [self._entry(subgroup) for subgroup in self.review.subgroups], unit=self.unit, translate=_
        )
        # Alone, the range chart gets the height of a main one.
        panels = [replace(p, is_spread=False) for p in both.panels if p.is_spread == (chart == RANGES)]
        state = OUT_OF_CONTROL if outliers else PATTERN if patterns else IN_CONTROL
        return Step(title, state, explanation, summary, outliers, patterns, replace(both, panels=panels))

    def judged(self, subgroup: Subgroup) -> Judgement:
        """A dropped subgroup is plotted against the limits of the others, but not judged."""
        point = Point.of(subgroup.results)
        plotted = (self.lines or Judgement(0))._replace(value=point.value, spread=point.range, signals=())
        return self.review.judgements.get(subgroup, plotted)

    def _entry(self, subgroup: Subgroup) -> Entry:
        details = [format_date(subgroup.tested_on), subgroup.operator, str(subgroup.equipment or "")]
        return Entry(
            self.judged(subgroup),
            str(subgroup.number),
            [_("Subgroup %d") % subgroup.number, " · ".join(filter(None, details))],
            subgroup.get_absolute_url(),
            left_out=not subgroup.is_kept,
        )

    def _results(self, *, ready: bool) -> Step:
        title, found = _("Read the results"), self.review.precision
        if not (ready and found):
            return Step(title, WAITING, _("The figures mean something only when both charts are in control."))
        state = FINAL if self.study.approved_at else PROVISIONAL if self.review.gaps() else READY
        figures = self._precision(found)
        if self.review.capability:
            figures += self._capability(self.review.capability)
        explanation = _("How precise the method is in this laboratory, from the subgroups that are kept.")
        summary = "" if self.review.capability else _("Without specification limits there is no Cp or Cpk.")
        return Step(title, state, explanation, summary, figures=figures)

    def _precision(self, found: Precision) -> list[Figure]:
        r, big_r = self.review.published
        figures = [
            Figure(_("Mean"), self.amount(found.mean), _("Of all results.")),
            Figure(
                _("Sigma"),
                self.amount(found.sigma, 1),
                _("From the mean range. About 95 of 100 results fall between %(low)s and %(high)s.")
                % {
                    "low": self.number(found.mean - 1.96 * found.sigma),
                    "high": self.amount(found.mean + 1.96 * found.sigma),
                },
            ),
            Figure(
                _("Repeatability standard deviation (s_r)"),
                self.amount(found.s_r, 1),
                _("The scatter of results within a subgroup."),
            ),
        ]
        return [
            *figures,
            self._against(
                Figure(
                    _("Repeatability (r = 2.77 s_r)"),
                    self.amount(found.repeatability),
                    _("Duplicates differ by more than this only one time in twenty."),
                    COMPARISONS[found.against_repeatability(r)] if r else None,
                ),
                "r",
                r,
            ),
            self._against(
                Figure(
                    _("Intermediate precision"),
                    self.amount(found.intermediate_precision),
                    _("The same for two results from different operators, equipment or days."),
                    COMPARISONS[found.against_reproducibility(big_r)] if big_r else None,
                ),
                "R",
                big_r,
            ),
        ]

    def _against(self, figure: Figure, symbol: str, published: Decimal | None) -> Figure:
        if published:
            note = _("The method's published %(symbol)s is %(value)s.")
        else:
            note = _("No published %(symbol)s is recorded for the method.")
        values = {"symbol": symbol, "value": published and self.amount(published)}
        return figure._replace(meaning=f"{figure.meaning} {note % values}")

    def _capability(self, found: Capability) -> list[Figure]:
        share = 100 * found.share_within
        cpk = round(found.cpk, 2)
        verdict = (
            State(_("Capable"), "good")
            if cpk >= CAPABLE
            else State(_("Barely capable"), "warn")
            if cpk >= 1
            else State(_("Not capable"), "bad")
        )
        figures = [
            Figure(
                _("Share within specification"),
                f"{share:.2f}\u00a0%" if share < 99.995 else "> 99.99\u00a0%",
                _("Of single results, if they follow a normal distribution."),
            )
        ]
        if found.cp is not None:
            meaning = _("How many times the scatter (six sigmas) fits between the specification limits.")
            figures.append(Figure("Cp", format_number(found.cp, 2), meaning))
        meaning = _("The room between the mean and the nearer limit, over three sigmas. Aim for %s or more.")
        return [*figures, Figure("Cpk", format_number(cpk, 2), meaning % CAPABLE, verdict)]
