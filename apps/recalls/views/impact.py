from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from apps.core import exports
from apps.core.forms.base import Form
from apps.core.paging import page_of
from apps.core.roles import PEOPLE
from apps.core.views.access import page, visible_record
from apps.core.views.forms import picker_options
from apps.discrepancies.models import Discrepancy
from apps.recalls import listings
from apps.recalls.forms.decisions import HeldFilter, ResultFilter
from apps.recalls.forms.scopes import wanted_scope
from apps.recalls.listings import Listing
from apps.recalls.models import Fate
from apps.recalls.panels import overview
from apps.recalls.selectors.held import all_held
from apps.recalls.selectors.impact import Impact, filtered
from apps.recalls.selectors.preview import preview_of
from apps.recalls.tables import table_for


def _narrowed(rows: QuerySet, filters: Form) -> QuerySet:
    return filtered(rows, filters.cleaned_data) if filters.is_valid() else rows.none()


def _export(
    request: Any, name: str, listing: Listing, rows: QuerySet, impact: Impact | None
) -> HttpResponse | None:
    extension = request.GET.get("export")
    if extension not in ("csv", "xlsx") or rows.count() > exports.MAX_ROWS:
        return None
    columns = listing.kind.shown_columns
    cells = ([exports.cell_of(column, row) for column in columns] for row in listing.finished(impact, rows))
    return exports.spreadsheet_response(name, extension, [str(column.label) for column in columns], cells)


def _paged(
    request: Any, listing: Listing, rows: QuerySet, filters: Form, impact: Impact | None
) -> dict[str, Any]:
    current = page_of(request, rows)
    # An export that was asked for comes this far only if it was refused.
    too_long = request.GET.get("export") in ("csv", "xlsx")
    return {
        "listing": listing,
        "page": current,
        "table": table_for(listing, listing.finished(impact, current), request.user),
        "filters": filters,
        "is_filtered": any(request.GET.get(name) for name in filters.fields),
        "problem": too_long
        and _("An export has at most %d rows. Narrow the list with a filter.") % exports.MAX_ROWS,
    }


@page(PEOPLE)
def impact_page(request: Any, pk: int, listing: Listing) -> HttpResponse:
    impact = Impact(visible_record(request, Discrepancy, pk))
    lists_results = listing is listings.RESULTS
    filters = (ResultFilter if lists_results else Form)(request.GET, user=request.user)
    rows = _narrowed(listing.rows(impact), filters)
    name = f"{impact.discrepancy}-{listing.name}"
    if other := picker_options(request, filters) or _export(request, name, listing, rows, impact):
        return other
    context = {
        **overview(impact, request.user),
        **_paged(request, listing, rows, filters, impact),
        "tabs": [
            (each, "impact" if each is listings.RESULTS else f"impact-{each.name}")
            for each in listings.LISTINGS
        ],
        "can_decide": lists_results and impact.totals.held and rows.filter(fate=Fate.HELD).exists(),
    }
    return render(request, "recalls/impact.html", context)


@page(PEOPLE)
def held_page(request: Any) -> HttpResponse:
    listing, filters = listings.HELD, HeldFilter(request.GET, user=request.user)
    rows = _narrowed(listing.rows(all_held()), filters)
    if other := picker_options(request, filters) or _export(request, listing.name, listing, rows, None):
        return other
    return render(request, "recalls/held.html", _paged(request, listing, rows, filters, None))


@page(PEOPLE)
def scope_preview(request: Any, pk: int, model: Any) -> HttpResponse:
    """A fragment for the pages that change a scope."""
    record = visible_record(request, model, pk)
    try:
        context = {"preview": preview_of(wanted_scope(request.GET, user=request.user, record=record))}
    except ValidationError as error:
        return render(request, "recalls/preview.html", {"fault": error.messages[0]})
    return render(request, "recalls/preview.html", context)
