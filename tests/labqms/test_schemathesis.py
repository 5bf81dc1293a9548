"""Generated requests against the demo's API. LABQMS_FUZZ=all tries every operation, not a sample."""

import os
import random
import re

import schemathesis
from hypothesis import given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

EVERYTHING = os.environ.get("LABQMS_FUZZ") == "all"
SAMPLED, EXAMPLES = 40, 20 if EVERYTHING else 4
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
# The token's owner gets every role, so that requests reach the services and not only a refusal.
MAKE_TOKEN = """
from apps.people.services.tokens import mint_token
roles = ["analyst", "supervisor", "technical_manager", "quality_manager", "administrator"]
print(mint_token(User.objects.create(login="fuzzer", name="Fuzzer", roles=roles), "test").secret)
"""
# These would end the run's own access, or have the server call an address that was made up.
LEFT_OUT = ("/api/v1/tokens/{id}/revoke/", "/api/v1/webhooks/")
# One view serves these for every kind of record, so those of equipment stand for all.
REPEATED = re.compile(r"/api/v1/(?!equipment/).*/(history|signatures|attachments|attach)/$")


def faults_of(operation, url, headers):
    found = []

    @settings(max_examples=EXAMPLES)
    @given(
        operation.as_strategy() | operation.as_strategy(generation_mode=schemathesis.GenerationMode.NEGATIVE)
    )
    def attempt(case):
        # A made-up id finds nothing, and the replies about real records matter most.
        if isinstance((case.path_parameters or {}).get("id"), int):
            case.path_parameters["id"] = 1 + case.path_parameters["id"] % 2
        try:
            case.call_and_validate(base_url=url, headers=headers, checks=CHECKS)
        except BaseExceptionGroup as failures:
            found.append(f"{operation.label}: {[str(each)[:400] for each in failures.exceptions]}")

    attempt()
    return found[:1]


def test_no_request_gives_a_500_or_a_reply_that_breaks_the_schema(demo_server):
    headers = {"Authorization": f"Bearer {demo_server.python(MAKE_TOKEN)}"}
    address = f"{demo_server.url}/api/v1/schema/"
    schema = schemathesis.openapi.from_url(address, headers=headers, timeout=120)
    operations = [
        (path, method)
        for path, methods in schema.raw_schema["paths"].items()
        for method in methods
        if (method == "get" or not path.startswith(LEFT_OUT)) and not REPEATED.match(path)
    ]
    chosen = operations if EVERYTHING else random.Random(4621).sample(operations, SAMPLED)

    faults = [f for path, method in chosen for f in faults_of(schema[path][method], demo_server.url, headers)]

    assert not faults, "\n".join(faults)
