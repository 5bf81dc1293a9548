"""The whole certificate: the fourteen items of D4621 17.2, and the wording of a supplement (17.4)."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count, groupby, product
from string import ascii_lowercase
from typing import Any

from django.db.models import prefetch_related_objects
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.certificates.content.figures import NOT_JUDGED, VERDICTS, Figure
from apps.certificates.content.samples import filled, sample_block, with_basis
from apps.certificates.models import Certificate, Line
from apps.certificates.selectors.standing import candidates_for, tests_to_follow
from apps.core.formats import format_date
from apps.core.models import Laboratory
from apps.methods.models import Method
from apps.people.models import Room
from apps.results.models import Footing
from apps.samples.models import Job
from apps.uncertainty.models import Statement


def content_of(draft: Certificate, figures: Sequence[Figure]) -> dict[str, Any]:
    """All but the signature and the date of issue."""
    job, laboratory = draft.job, Laboratory.objects.get()
    prefetch_related_objects([figure.result for figure in figures], "sample__sample_type__extra_fields")
    letters = ("".join(mark) for size in count(1) for mark in product(ascii_lowercase, repeat=size))
    marks = dict(zip(dict.fromkeys(note for f in figures for note in f.notes), letters, strict=False))
    partial = _still_to_follow(draft)
    results = [figure.as_json() for figure in figures]
    return {
        "title": _("Test Certificate"),
        "number": draft.number,
        "laboratory": {"name": laboratory.name, "address": laboratory.address, "contact": laboratory.contact},
        "client": {"name": job.client.name, "address": job.client.address},
        "facts": filled(
            (_("Job"), job),
            (_("Client's reference"), job.client_reference),
            (_("For the attention of"), job.contact),
            (_("Sampling procedure"), job.sampling_method or _("None agreed with the laboratory")),
        ),
        "supplement": _supplement(draft, results),
        "is_partial": bool(partial),
        "notices": [*partial, *_replaced(draft, figures)],
        "samples": [
            sample_block(list(alike), marks)
            for _sample, alike in groupby(figures, lambda figure: figure.result.sample_id)
        ],
        "notes": [[mark, note] for note, mark in marks.items()],
        "methods": _methods(figures, laboratory),
        "remarks": draft.remarks,
        "statements": [
            *_on_uncertainty(figures),
            *_on_conformity(job, figures),
            _("These results relate only to the samples tested."),
            _(
                "This certificate shall not be reproduced, except in full, "
                "unless the laboratory agrees in writing."
            ),
        ],
        "results": results,
    }


def _still_to_follow(draft: Certificate) -> list[str]:
    waiting = defaultdict(list)
    for test in tests_to_follow(draft):
        waiting[test.method.code].append(test.sample.number)
    if waiting:
        listed = "; ".join(
            f"{method} ({', '.join(samples) if len(samples) <= 3 else _('%d samples') % len(samples)})"
            for method, samples in waiting.items()
        )
        return [_("Partial certificate. Not yet reported: %s.") % Truncator(listed).chars(600)]
    if candidates_for(draft).exclude(pk__in=draft.result_ids).exists():
        return [_("Partial certificate. Some calculated results are not yet reported.")]
    return []


def _replaced(draft: Certificate, figures: Sequence[Figure]) -> list[str]:
    subjects = {figure.result.subject for figure in figures}
    lines = Line.objects.filter(
        certificate__job=draft.job_id, certificate__status=Certificate.Status.WITHDRAWN
    )
    withdrawn = {
        number
        for number, *subject in lines.values_list(
            "certificate__number", "result__sample", "result__parameter", "result__method"
        )
        if tuple(subject) in subjects
    }
    return [
        _("Issued in place of results on %s, which was withdrawn.") % number for number in sorted(withdrawn)
    ]


def _supplement(draft: Certificate, results: list[dict[str, Any]]) -> dict[str, Any] | None:
    original = draft.supplement_to
    if original is None or original.signed_at is None:
        return None
    before, after = _by_subject(original.frozen.content["results"]), _by_subject(results)
    changes = []
    for subject, row in (before | after).items():
        was, now = _stated(before.get(subject)), _stated(after.get(subject))
        if was != now:
            name = with_basis(row["name"], row["basis"])
            changes.append([row["sample"], name, was or _("not reported"), now or _("withdrawn")])
    return {
        "heading": _("Supplement to Test Certificate %s") % original,
        "text": _("It amends %(number)s of %(day)s, restates it in full and takes its place.")
        % {"number": original, "day": format_date(original.signed_at)},
        "amendment": draft.amendment,
        "changes": changes,
    }


def _by_subject(results: list[dict[str, Any]]) -> dict[tuple[str, ...], dict[str, Any]]:
    return {(row["sample"], row["parameter"], row["method"]): row for row in results}


def _stated(row: dict[str, Any] | None) -> str:
    if row is None:
        return ""
    value = " ± ".join(filter(None, [row["result"], row["uncertainty"]]))
    verdict = row["conformity"] and f"({VERDICTS[row['conformity']].lower()})"
    return " ".join(filter(None, [value, row["unit"], verdict]))


def _methods(figures: Sequence[Figure], laboratory: Laboratory) -> list[list[str]]:
    """Those of the measured results, and of any that a calculated one rests on; and where each was done."""
    footings = Footing.objects.filter(
        result__dependents__result__in=[figure.result.pk for figure in figures], parameter__isnull=False
    )
    used = list(footings.values_list("method", "room_ids", "result__subcontractor").distinct())
    rooms = Room.objects.select_related("site").in_bulk({pk for _method, ids, _other in used for pk in ids})
    places = defaultdict(set)
    for method_id, room_ids, subcontractor in used:
        sites = [site for pk in room_ids if (site := rooms[pk].site) and site.address != laboratory.address]
        if subcontractor:
            places[method_id].add(_("Subcontracted to %s") % subcontractor)
        else:
            elsewhere = [", ".join([site.name, *site.address.splitlines()]) for site in sites]
            places[method_id].update(elsewhere or [_("This laboratory")])
    return [
        [method.code, _described(method), "; ".join(sorted(places[method.pk]))]
        for method in Method.objects.filter(pk__in=places).select_related("procedure")
    ]


def _described(method: Method) -> str:
    parts = [method.name, method.source]
    if not method.is_standard:
        parts += [
            _("Not a standard method"),
            _("Described in %s") % method.procedure if method.procedure else "",
        ]
    return ". ".join(str(part) for part in parts if part)


def _on_uncertainty(figures: Sequence[Figure]) -> list[str]:
    results = [figure.result for figure in figures if figure.uncertainty]
    if not results:
        return []
    sentences = [
        _(
            "A figure after ± is the expanded uncertainty of measurement, with a coverage factor of 2 "
            "(about 95 percent). It does not include sampling."
        )
    ]
    if any(result.derivation_id for result in results):
        sentences.append(
            _(
                "That of a calculated result is propagated from the results that it rests on, assuming that "
                "they are independent and that any air-dry loss is exact."
            )
        )
    statements = Statement.objects.filter(results__dependents__result__in=results).order_by("number")
    if numbers := list(statements.values_list("number", flat=True).distinct()):
        sentences.append(
            _("Our statements of uncertainty are available on request: %s.") % ", ".join(numbers)
        )
    return [" ".join(sentences)]


def _on_conformity(job: Job, figures: Sequence[Figure]) -> list[str]:
    verdicts = {figure.conformity for figure in figures} - {""}
    if not verdicts:
        return []
    if job.decision_rule == Job.DecisionRule.SIMPLE:
        rule = _(
            "Decision rule: simple acceptance (ILAC-G8). A result conforms if, as reported, it is within the "
            "limits or on one. Uncertainty is not taken into account."
        )
    else:
        rule = _(
            "Decision rule: guard-banded (ILAC-G8), with a guard band equal to the expanded uncertainty. A "
            "result conforms if it is inside the limits by at least the guard band, and does not conform if "
            "it is outside by more. Otherwise it is inconclusive."
        )
    unjudged = _(
        "A result is not judged where it is not a number, or the rule needs an uncertainty that it lacks."
    )
    return [rule, unjudged] if NOT_JUDGED in verdicts else [rule]


def gaps_in(job: Job, figures: Sequence[Figure]) -> list[str]:
    """What the client asked for and will not get. These warn the signatory, who may sign all the same."""
    gaps = []
    bare = {str(f.result.parameter) for f in figures if f.result.is_quantified and not f.uncertainty}
    if bare and (job.wants_uncertainty or job.decision_rule == Job.DecisionRule.GUARD_BANDED):
        gaps.append(
            _("The job needs uncertainties, but none is on record for: %s.") % ", ".join(sorted(bare))
        )
    if job.wants_conformity and not any(figure.limit for figure in figures):
        gaps.append(_("The job asks for conformity, but no specification sets a limit for these results."))
    if not job.client.address:
        gaps.append(_("The client has no address on record."))
    if not Laboratory.objects.get().address:
        gaps.append(_("The laboratory has no address on record."))
    return gaps
