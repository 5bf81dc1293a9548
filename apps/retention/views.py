from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from apps.core import exports
from apps.core.paging import page_of
from apps.core.views.access import page
from apps.core.views.lists import export, table_of
from apps.retention import selectors
from apps.retention.records import HOLDS, OVERSEERS


def standing_of(request: Any, code: str) -> selectors.Standing:
    if standing := selectors.standings(request.user).get(code):
        return standing
    raise Http404


@page(OVERSEERS)
def overview(request: Any) -> HttpResponse:
    context = {
        "standings": selectors.standings(request.user).values(),
        "most": selectors.MOST_COUNTED,
        "holds": table_of(HOLDS.list_columns, HOLDS.visible_to(request.user).filter(lifted_at=None)),
    }
    return render(request, "retention/overview.html", context)


@page(OVERSEERS)
def passed(request: Any, code: str) -> HttpResponse:
    standing, on_hold = standing_of(request, code), request.GET.get("on_hold") == "true"
    kind, rows = standing.kind.record_type, standing.rows(on_hold=on_hold)
    current = page_of(request, rows)
    problem = ""
    if request.GET.get("export") in ("csv", "xlsx"):
        if rows.count() <= exports.MAX_ROWS:
            return export(kind, rows, request.GET["export"])
        problem = (
            _("An export has at most %d rows. Export the whole list by dates instead.") % exports.MAX_ROWS
        )
    context = {
        "standing": standing,
        "on_hold": on_hold,
        "page": current,
        "table": table_of(kind.list_columns, current),
        "problem": problem,
    }
    return render(request, "retention/passed.html", context)
