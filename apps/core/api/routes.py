"""The API routes that follow from each record type."""

import threading
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import URLResolver, include, path
from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from apps.core.actions import Action
from apps.core.api import serializers as shared
from apps.core.api.errors import ErrorSerializer
from apps.core.api.forms import serializer_for_form, validated
from apps.core.api.wire import DecimalJSONParser
from apps.core.attachments import ATTACH
from apps.core.filters import filters_for
from apps.core.forms.fields import initial_of
from apps.core.models import Attachment, Signature
from apps.core.record_types import RecordType
from apps.core.roles import NOBODY, Roles
from apps.core.selectors import history_of
from apps.core.views.access import visible_record

_undescribed: list[tuple[Any, str, Action | None]] = []
_describing = threading.Lock()


def answers(serializer: Any, status: int = 200, media: str = "application/pdf") -> dict[Any, Any]:
    """The `responses` of an operation's schema. `media` is the type of a binary one."""
    return {
        (status, media) if serializer is OpenApiTypes.BINARY else status: serializer,
        "4XX": ErrorSerializer,
    }


class RecordEndpoint(generics.GenericAPIView):
    kind: RecordType
    # Not `action`, which DRF's schema generator takes for a viewset's.
    operation: Action
    read_roles: Roles = NOBODY
    write_roles: Roles = NOBODY
    parser_classes = [DecimalJSONParser, MultiPartParser]

    def get_queryset(self) -> models.QuerySet:
        return self.kind.visible_to(self.request.user)  # type: ignore[arg-type]

    def perform(self, pk: int | None, status: int) -> Response:
        record = None if pk is None else self.get_object()
        form_class = self.operation.form_class(self.kind.model, on_record=record is not None)
        kept = initial_of(record, form_class.base_fields) if record else {}
        kept = {name: value for name, value in kept.items() if name not in ("reason", "password", "version")}
        form = validated(self.request, form_class, record=record, kept=kept)
        result = self.operation.perform(record, actor=form.user, values=form.cleaned_data)
        if hasattr(result, "as_json"):
            return Response(result.as_json(), status)
        pk = result.pk if isinstance(result, self.kind.model) else pk
        return Response(self.get_serializer(self.get_queryset().get(pk=pk)).data, status)


class Collection(RecordEndpoint, generics.ListAPIView):
    filter_backends = [DjangoFilterBackend]

    def filter_queryset(self, queryset: models.QuerySet) -> models.QuerySet:
        # Passing over a misspelt filter would answer with the very rows that it was meant to leave out.
        known = [*filters_for(self.kind).base_filters, "page", "page_size"]
        if unknown := [name for name in self.request.query_params if name not in known]:
            message = _("There is no such filter here. This list takes: %s.") % ", ".join(sorted(known))
            raise ValidationError(dict.fromkeys(unknown, message))
        return super().filter_queryset(queryset)

    def post(self, request: Any) -> Response:
        return self.perform(None, 201)


class Item(RecordEndpoint, generics.RetrieveAPIView):
    def patch(self, request: Any, pk: int) -> Response:
        return self.perform(pk, 200)


class Operation(RecordEndpoint):
    def post(self, request: Any, pk: int) -> Response:
        return self.perform(pk, 200)


class Evidence(RecordEndpoint, generics.ListAPIView):
    rows_of: Callable[[Any], models.QuerySet]

    def get_queryset(self) -> models.QuerySet:
        return type(self).rows_of(visible_record(self.request, self.kind.model, self.kwargs["pk"]))


EVIDENCE: dict[str, tuple[type[serializers.Serializer], Callable[[Any], models.QuerySet]]] = {
    "history": (shared.HistoryEntrySerializer, history_of),
    "signatures": (shared.SignatureSerializer, lambda record: Signature.on(record).order_by("id")),
    "attachments": (shared.AttachmentSerializer, lambda record: Attachment.on(record).order_by("id")),
}


def endpoint(
    base: type[Any], kind: RecordType, name: str, action: Action | None = None, **attributes: Any
) -> Any:
    """A view class for one record type."""
    attributes.setdefault("serializer_class", shared.serializer_for(kind))
    methods = []
    if hasattr(base, "get"):
        methods.append("get")
        attributes["read_roles"] = kind.readers
    if action:
        methods.append("patch" if base is Item else "post")
        attributes |= {"operation": action, "write_roles": action.roles & kind.readers}
    attributes.setdefault("http_method_names", [*methods, "head"])
    view = type(base.__name__, (base,), {"kind": kind, "queryset": _no_rows(kind), **attributes})
    _undescribed.append((view, name, action))
    return view


@cache
def _no_rows(kind: RecordType) -> models.QuerySet:
    return kind.model.objects.none()


def describe_endpoints(endpoints: Any) -> Any:
    """A hook of the schema's generator. Describing them at every start would cost each process 30 MB."""
    with _describing:
        while _undescribed:
            _describe(*_undescribed.pop())
    return endpoints


def _describe(view: Any, name: str, action: Action | None) -> None:
    kind, serializer, base = view.kind, view.serializer_class, view.__base__
    prefix = kind.path.replace("/", "_").replace("-", "_")
    tags = [kind.title]
    schemas = {}
    if hasattr(base, "get"):
        responses = answers(serializer(many=issubclass(base, generics.ListAPIView)))
        schemas["get"] = extend_schema(operation_id=f"{prefix}_{name}", tags=tags, responses=responses)
    if action:
        is_edit, is_new = base is Item, base is Collection
        subject = kind.schema_name or kind.model.__name__
        title = f"{subject}{action.name.title().replace('-', '')}Request"
        schemas["patch" if is_edit else "post"] = extend_schema(
            operation_id=f"{prefix}_{action.name.replace('-', '_')}",
            summary=str(action.label),
            description=str(action.help),
            tags=tags,
            request=serializer_for_form(
                title, action.form_class(kind.model, on_record=not is_new), partial=is_edit
            ),
            responses=answers(getattr(action.service, "answer", serializer), 201 if is_new else 200),
        )
    extend_schema_view(**schemas)(view)


def collection_of(kind: RecordType) -> Any:
    return endpoint(Collection, kind, "list", kind.create, filterset_class=filters_for(kind))


def record_api_routes(kinds: Iterable[RecordType]) -> list[URLResolver]:
    routes = []
    for kind in kinds:
        views = {
            "list": ("", kind.api_collection or collection_of(kind)),
            "detail": ("<int:pk>/", endpoint(Item, kind, "read", kind.action("edit"))),
        }
        for name, (serializer, rows_of) in EVIDENCE.items():
            view = endpoint(Evidence, kind, name, serializer_class=serializer, rows_of=rows_of)
            views[name] = (f"<int:pk>/{name}/", view)
        for action in (*kind.actions, ATTACH):
            if action.name != "edit":
                views[action.name] = (
                    f"<int:pk>/{action.name}/",
                    endpoint(Operation, kind, action.name, action),
                )
        own = [
            path(address, view.as_view(), name=f"{kind.name}-{name}")
            for name, (address, view) in views.items()
        ]
        routes.append(path(f"{kind.path}/", include(own)))
    return routes
