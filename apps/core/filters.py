"""A record type's filters, search and sorting, shared by its list page, its export and its API."""

from functools import cache
from typing import Any

import django_filters as filters
from django import forms
from django.db import models
from django.db.models import QuerySet
from django.db.models.functions import Lower
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field

from apps.core.forms.base import prepare_field
from apps.core.record_types import RecordType, Subsets
from apps.core.registry import record_type_for


class RecordFilters(filters.FilterSet):
    record_type: RecordType

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.form.fields.values():
            prepare_field(field, self.request.user)

    def search(self, rows: QuerySet, name: str, text: str) -> QuerySet:
        return self.record_type.matching(rows, text)

    def sort(self, rows: QuerySet, name: str, key: str) -> QuerySet:
        field = rows.model._meta.get_field(key.lstrip("-"))
        # The database sorts by code point, which would put "Zinc" before "ash".
        value = Lower(field.name) if isinstance(field, models.CharField) else models.F(field.name)
        return rows.order_by(
            value.desc(nulls_last=field.null or None) if key.startswith("-") else value.asc(), "-pk"
        )


@cache
def filters_for(record_type: RecordType) -> type[RecordFilters]:
    declared: dict[str, Any] = {}
    if record_type.search:
        declared["q"] = filters.CharFilter(method="search", label=_("Search"), max_length=200)
    declared |= {subsets.name: _filter_for(subsets) for subsets in record_type.subsets}
    for path in record_type.filters:
        declared.update(_filters_on(record_type.model, path))
    for name in {*record_type.listed_on, record_type.key} - {"id", *declared}:
        for key, hidden in _filters_on(record_type.model, name).items():
            hidden.extra["widget"] = forms.HiddenInput
            declared[key] = hidden
    keys = [sign + column.name for column in record_type.all_columns if column.sortable for sign in ("", "-")]
    declared["sort"] = filters.ChoiceFilter(
        method="sort", choices=[(key, key) for key in keys], widget=forms.HiddenInput, label=_("Sort by")
    )
    if not keys:
        del declared["sort"]
    meta = type("Meta", (), {"model": record_type.model, "fields": []})
    return type("Filters", (RecordFilters,), {**declared, "Meta": meta, "record_type": record_type})


def _filter_for(subsets: Subsets) -> filters.Filter:
    return filters.ChoiceFilter(
        label=subsets.label,
        choices=[(value, label) for value, (label, _narrow) in subsets.choices.items()],
        method=lambda rows, name, value: subsets.choices[value][1](rows),
        empty_label="—",
    )


def _related_filter(path: str, label: str, model: Any) -> filters.Filter:
    related = filters.ModelChoiceFilter(path, label=label, queryset=model.objects.all())
    # Left to itself, the schema's generator takes every relation for an id.
    key = record_type_for(model).key
    schema = {"type": "integer" if key == "id" else "string", "description": f"{label}. Named by {key}."}
    return extend_schema_field(schema)(related)


def _filters_on(model: type[models.Model], path: str) -> dict[str, filters.Filter]:
    field = filters.utils.get_model_field(model, path)
    name, label = field.name, capfirst(field.verbose_name)
    if field.is_relation:
        return {name: _related_filter(path, label, field.related_model)}
    if isinstance(field, models.DateField):
        day = "date__" if isinstance(field, models.DateTimeField) else ""
        return {
            f"{name}_from": filters.DateFilter(path, f"{day}gte", label=_("%s from") % label),
            f"{name}_to": filters.DateFilter(path, f"{day}lte", label=_("to")),
        }
    if field.choices:
        return {name: filters.ChoiceFilter(path, label=label, choices=field.choices, empty_label="—")}
    if isinstance(field, models.BooleanField):
        choices = [("true", _("Yes")), ("false", _("No"))]
        return {
            name: filters.TypedChoiceFilter(
                path, label=label, choices=[("", "—"), *choices], coerce=lambda text: text == "true"
            )
        }
    return {name: filters.CharFilter(path, "iexact", label=label)}
