"""One search over all that was ever entered, changed, signed or attached.

Each table gives its newest matches from an index, and a page continues from where the last one ended, so
nothing is counted and a deep page costs what the first does.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from django.db import models
from django.db.models import F, Q, QuerySet, Value

from apps.core.models import AppendOnly, Attachment, HistoryEntry, Signature
from apps.core.models.days import start_of
from apps.core.record_types import RecordType
from apps.core.registry import RECORD_TYPES
from apps.core.roles import holds
from apps.inspection.models import AccessEntry
from apps.people.models import User

PAGE_SIZE = 50
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MICROSECOND = timedelta(microseconds=1)
# The tables whose rows are about another record, with their columns for when and who.
ABOUT_RECORDS: dict[Any, tuple[str, str]] = {
    HistoryEntry: ("at", "actor"),
    Signature: ("created_at", "signer"),
    Attachment: ("created_at", "added_by"),
}


class Position(NamedTuple):
    """A row's place in the one order that all tables share."""

    at: datetime
    table: str
    pk: int

    def __str__(self) -> str:
        return f"{(self.at - EPOCH) // MICROSECOND}-{self.table}-{self.pk}"

    @classmethod
    def read(cls, text: str) -> "Position":
        at, table, pk = text.split("-")
        return cls(EPOCH + int(at) * MICROSECOND, table, int(pk))


@dataclass(frozen=True)
class Question:
    person: User | None = None
    kind: RecordType | None = None
    record: Sequence[Any] = ()
    first_day: date | None = None
    last_day: date | None = None
    before: Position | None = None


def readable_kinds(user: User) -> list[RecordType]:
    return [kind for kind in RECORD_TYPES.values() if holds(user, kind.readers)]


def records_named(text: str, user: User, chosen: RecordType | None) -> list[Any]:
    """By number or code. Where a kind has neither, by the id that the API and its address give."""
    if chosen and chosen.key == "id" and text.isdecimal():
        return list(chosen.narrow(chosen.model.objects.filter(pk=int(text)), user))
    return [
        record
        for kind in readable_kinds(user)
        if kind.key != "id"
        for record in kind.narrow(
            kind.model.objects.filter(Q(**{kind.key: text}) | Q(**{kind.key: text.upper()})), user
        )
    ]


def author_field(model: type[models.Model]) -> str | None:
    """The field in which a row that is its own history names who entered it."""
    names = [field.name for field in model._meta.fields if field.related_model is User]
    preferred = [name for name in names if name == "entered_by"] or [n for n in names if n.endswith("_by")]
    return next(iter(preferred or names), None)


def between(field: str, first_day: date | None, last_day: date | None) -> Q:
    """Whole days in the laboratory's zone, in a form that an index on the time serves."""
    bounds = {"gte": first_day, "lt": last_day and last_day + timedelta(days=1)}
    return Q(**{f"{field}__{lookup}": start_of(day) for lookup, day in bounds.items() if day})


def find(question: Question, user: User) -> tuple[list[Position], Position | None]:
    """A page of rows, newest first, and where the next page begins if there is one."""
    newest = [_newest(*source, question) for source in _sources(question, user)]
    if not newest:
        return [], None
    rows = newest[0].union(*newest[1:], all=True) if len(newest) > 1 else newest[0]
    found = sorted((Position(*row) for row in rows), reverse=True)
    return found[:PAGE_SIZE], found[PAGE_SIZE - 1] if len(found) > PAGE_SIZE else None


def _sources(question: Question, user: User) -> Iterator[tuple[QuerySet, str, str | None]]:
    # The access log would bury everything else, so it is searched only when asked for.
    kinds = (
        [question.kind] if question.kind else [k for k in readable_kinds(user) if k.model is not AccessEntry]
    )
    visible = {kind.model: kind.narrow(kind.model.objects.all(), user) for kind in kinds}
    if about := _about(visible, question.record):
        for model, (when, who) in ABOUT_RECORDS.items():
            yield model.objects.filter(about), when, who
    for model, rows in visible.items():
        if issubclass(model, AppendOnly) or not model.history_on_insert:
            if not question.record:
                yield rows, "created_at", author_field(model)
            elif belonging := _belonging_to(model, question.record):
                yield rows.filter(belonging), "created_at", author_field(model)


def _about(visible: dict[Any, QuerySet], records: Sequence[Any]) -> Q:
    if records:
        return reduce(or_, (Q(**HistoryEntry.pointing_at(r)) for r in records if type(r) in visible), Q())
    whole = [model._meta.db_table for model, rows in visible.items() if not rows.query.where]
    partly = (
        Q(about_table=model._meta.db_table, about_id__in=rows.values("pk"))
        for model, rows in visible.items()
        if rows.query.where
    )
    return reduce(or_, partly, Q(about_table__in=whole) if whole else Q())


def _belonging_to(model: Any, records: Sequence[Any]) -> Q:
    """The rows that are one of the records or hang on one, as a custody entry does on its sample."""
    by_model = defaultdict(list)
    for record in records:
        by_model[type(record)].append(record.pk)
    links = {"pk": model} | {field.name: field.related_model for field in model._meta.fields}
    return reduce(
        or_, (Q(**{f"{name}__in": by_model[to]}) for name, to in links.items() if to in by_model), Q()
    )


def _newest(rows: QuerySet, when: str, who: str | None, question: Question) -> QuerySet:
    table = rows.model._meta.db_table
    rows = rows.filter(between(when, question.first_day, question.last_day))
    if question.person:
        rows = rows.filter(**{who: question.person}) if who else rows.none()
    if before := question.before:
        rows = rows.filter(**{f"{when}__{'lt' if table > before.table else 'lte'}": before.at})
        if table == before.table:
            rows = rows.exclude(**{when: before.at, "pk__gte": before.pk})
    placed = rows.annotate(found_at=F(when), found_in=Value(table), found_id=F("pk"))
    return placed.order_by(f"-{when}", "-pk").values_list("found_at", "found_in", "found_id")[: PAGE_SIZE + 1]
