"""The role-by-route matrix, over every route that exists."""

import re
from functools import cache

import pytest
from django.contrib.messages.storage.cookie import CookieStorage
from django.contrib.sessions.backends.db import SessionStore
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema
from rest_framework.test import APIRequestFactory, force_authenticate

from apps.core.models import Laboratory
from apps.core.roles import NOBODY, Role
from apps.equipment.models import Equipment
from apps.signin.models import SignInRules
from tests.examples import make, person

LABORATORY = Laboratory(pk=1, name="Test laboratory")
# Adding to these lists is a decision about security.
PUBLIC = {
    "sign-in",
    "sign-out",
    "setup",
    "choose-password",
    "forgotten-password",
    "provider-sign-in",
    "provider-return",
    "health",
}
AUDITOR_MAY_POST = {
    *("integrity", "inbox", "account", "change-password", "second-step", "provider-link", "tour"),
    *("signin.authenticator-remove", "signin.identity-remove"),
}
INSTRUMENT_MAY_USE = {
    "gate",
    "schema",
    "instruments.instrumentfile-list",
    "worklist",
    "worklist-results",
    "worklist-results-bulk",
    "qc.reading-list",
    "readings-bulk",
    "environment.roomreading-list",
    "room-readings-bulk",
}


def is_public(name, address):
    return name in PUBLIC or address.startswith("/public/")


def all_routes(patterns=None, prefix="/"):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        address = prefix + re.sub(r"<[^>]+>", "999999", str(entry.pattern))
        if isinstance(entry, URLResolver):
            yield from all_routes(entry.url_patterns, address)
        else:
            yield entry.name, address, entry.callback


def instrument_account():
    account = person("instrument")
    make(Equipment, account=account)
    return account


def declared_roles(view, method):
    name = "read_roles" if method == "get" else "write_roles"
    return getattr(view.cls, name, NOBODY) if hasattr(view, "cls") else getattr(view, name)


def test_without_signing_in_only_the_public_routes_answer(laboratory):
    client = Client()
    for name, address, view in all_routes():
        assert (declared_roles(view, "get") is None) == is_public(name, address), address
        for method in ("get", "post") if not is_public(name, address) else ():
            answer = getattr(client, method)(address)
            assert answer.status_code == 401 or answer.url.startswith("/sign-in/"), address


resolved = cache(resolve)


def status_for(user, method, address):
    """Calls the view alone: drawing a page for each of many thousand refusals would take minutes."""
    request = getattr(APIRequestFactory(), method)(address)
    request.user, request.session, request.laboratory = user, SessionStore(), LABORATORY
    request.sign_in_rules = SignInRules()
    request._messages, request.resolver_match = CookieStorage(request), resolved(address)
    force_authenticate(request, user)
    view, args, kwargs = request.resolver_match
    try:
        return view(request, *args, **kwargs).status_code
    except PermissionDenied:
        return 403
    except Http404:
        return 404


@pytest.mark.xdist_group("routes")
@pytest.mark.parametrize("role", Role.values)
def test_a_role_is_refused_exactly_where_it_is_not_named(role, staff):
    user = instrument_account() if role == Role.INSTRUMENT else staff(role)
    for name, address, view in all_routes():
        for method in ("get", "post") if not is_public(name, address) else ():
            allowed = role in declared_roles(view, method)
            # One role is enough to open the pages that need no record, and the schema has a test of its own.
            is_whole_page = method == "get" and "999999" not in address
            if allowed and is_whole_page and (role != Role.QUALITY_MANAGER or name == "schema"):
                continue
            # A record that does not exist is enough to tell: authority is checked first.
            status = status_for(user, method, address)
            assert status < 500 and (status != 403) == allowed, (method, address)


def test_an_auditor_can_post_only_to_their_own_account_and_to_ask_for_an_integrity_check():
    reached = {
        name for name, _address, view in all_routes() if Role.AUDITOR in (declared_roles(view, "post") or ())
    }
    assert reached == AUDITOR_MAY_POST


def test_an_instrument_reaches_only_what_instruments_need():
    reached = {
        name
        for name, address, view in all_routes()
        if not is_public(name, address)
        and Role.INSTRUMENT in declared_roles(view, "get") | declared_roles(view, "post")
    }
    assert reached == INSTRUMENT_MAY_USE


def test_the_openapi_schema_is_valid_and_complete(capsys):
    schema = SchemaGenerator().get_schema(public=True)

    validate_schema(schema)
    assert capsys.readouterr().err == ""
