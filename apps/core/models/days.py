"""The laboratory's days as moments.

`moment__date__gte=day` and `__lte` are made to compare the moment itself, so that its index can serve.
"""

from datetime import date, datetime, time, timedelta
from typing import Any

from django.db.models.functions import TruncDate
from django.db.models.lookups import GreaterThanOrEqual, LessThan, LessThanOrEqual
from django.utils import timezone


def start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))


@TruncDate.register_lookup
class FromDay(GreaterThanOrEqual):
    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        if not isinstance(self.rhs, date):
            return self.as_sql(compiler, connection)
        return compiler.compile(GreaterThanOrEqual(self.lhs.lhs, start_of(self.rhs)))


@TruncDate.register_lookup
class UntilDay(LessThanOrEqual):
    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        if not isinstance(self.rhs, date) or self.rhs == date.max:
            return self.as_sql(compiler, connection)
        return compiler.compile(LessThan(self.lhs.lhs, start_of(self.rhs + timedelta(days=1))))
