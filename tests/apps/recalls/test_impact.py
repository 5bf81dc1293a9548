"""The impact of a discrepancy, and deciding on it in bulk."""

import csv
import io
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.batches.selectors.planning import waiting_tests
from apps.calculations.models import Derivation
from apps.clients.models import Client
from apps.core.models import Signature
from apps.core.services.base import acting
from apps.discrepancies.services.scopes import put_in_doubt, revise_scope
from apps.methods.models import Parameter
from apps.recalls.selectors.impact import Impact
from apps.results.models import Decision, Result
from apps.samples.hooks import HANDLING_LISTENERS
from apps.samples.models import PreparationStep, Sample
from apps.samples.services.custody import move_samples
from tests.apps.batches.examples import Bench
from tests.apps.certificates.examples import issue
from tests.apps.recalls.examples import approved, close, doubt, reported, sample_of, settle
from tests.examples import PASSWORD, make

SIGNED = {"reason": "The error is a tenth of the tolerance", "password": PASSWORD}


def fates(discrepancy):
    return dict(Impact(discrepancy).results().values_list("pk", "fate"))


def fingerprint_on(page):
    return re.search(r'name="fingerprint" value="(\w+)"', page.text)[1]


@pytest.fixture
def coal(bench):
    """Moisture is in doubt. One sample is certified with its dry ash and disposed of; one is still here."""
    oven = Bench(make(Parameter, code="moisture"))
    sent = sample_of(make(Client, code="MILL"))
    here = sample_of(make(Client, code="PORT"), sample_type=sent.sample_type)
    dry = make(Parameter, code="dry_ash")
    make(Derivation, sample_type=sent.sample_type, parameter=dry, formula="ash * 100 / (100 - moisture)")
    approved(bench, sent, here)
    approved(oven, sent, here)
    certificate = issue(sent.job)
    move_samples(actor=bench.supervisor, samples=[sent], kind="used_up")
    return doubt(equipment=oven.equipment), sent, here, certificate


def test_the_impact_has_derived_results_samples_certificates_and_clients(coal, api, signed_in):
    discrepancy, sent, here, certificate = coal
    program, address = api("auditor"), f"discrepancies/{discrepancy.pk}/impact/"

    def listed(name, *keys):
        return sorted(
            tuple(row[key] for key in keys) for row in program.get(f"{address}{name}/").json()["results"]
        )

    totals = program.get(address).json()
    assert [totals[name] for name in ("results", "reported", "unreleased", "held")] == [4, 2, 2, 4]
    assert [totals[name] for name in ("samples", "samples_left", "certificates", "clients")] == [2, 1, 1, 2]
    assert listed("results", "client", "parameter", "is_derived", "certificates") == [
        ("MILL", "dry_ash", True, [certificate.number]),
        ("MILL", "moisture", False, [certificate.number]),
        ("PORT", "dry_ash", True, []),
        ("PORT", "moisture", False, []),
    ]
    assert listed("samples", "client", "material_left") == [("MILL", False), ("PORT", True)]
    assert listed("certificates", "number", "affected", "position") == [(certificate.number, 2, "in_doubt")]
    assert listed("clients", "code", "notice_status") == [("MILL", "draft"), ("PORT", None)]
    export = signed_in("auditor").get(f"/{address}", {"export": "csv", "group": "reported"})
    rows = list(csv.DictReader(io.StringIO(export.content.decode("utf-8-sig"))))
    assert [(row["Sample"], row["State"]) for row in rows] == [(sent.number, "Held")] * 2
    assert "2 samples, 1 left" in re.sub(
        "</strong>", " ", signed_in("analyst").get(discrepancy.get_absolute_url()).text
    )
    assert [row["held_under"] for row in program.get("held-results/").json()["results"]] == [
        [discrepancy.number]
    ] * 4
    assert here.number in signed_in("auditor").get("/held-results/", {"client": "PORT"}).text


def test_an_export_beyond_the_limit_says_so_though_the_page_counts_fewer_rows(coal, signed_in, monkeypatch):
    monkeypatch.setattr("apps.core.paging._Paginator.count", 2)
    monkeypatch.setattr("apps.core.exports.MAX_ROWS", 3)

    assert "An export has at most 3 rows" in signed_in("auditor").get("/held-results/?export=csv").text


def test_its_pages_and_api_cost_the_same_for_one_result_and_for_many(bench, api, signed_in):
    pages, program = signed_in("supervisor"), api("supervisor")

    def queries(count):
        clients = [make(Client) for _ in range(count)]
        results = approved(bench, *map(sample_of, clients))
        for result in results:
            issue(result.sample.job)
        base = f"/discrepancies/{doubt(batch=results[0].about.number).pk}/"
        lists = [f"{base}impact/{name}" for name in ("", "samples/", "certificates/", "clients/")]
        with CaptureQueriesContext(connection) as captured:
            for address in [base, *lists, *(f"{each}?export=csv" for each in lists), "/held-results/"]:
                assert pages.get(address).status_code == 200
            for address in [*lists, f"{base}impact/results/", "/held-results/"]:
                assert program.get(f"/api/v1{address}").status_code == 200
        return len(captured)

    assert queries(1) == queries(4)


def test_a_reported_result_stays_in_an_impact_although_it_no_longer_stands(bench):
    (told, _certificate), [untold] = reported(bench), approved(bench)
    first = doubt(equipment=bench.equipment)
    settle(first, [told, untold], "discard")

    assert fates(doubt(method=bench.method)) == {told.pk: "discarded"}
    revise_scope(first.scopes.get(), actor=bench.supervisor, batch="NONE", reason="Too wide")
    assert fates(first) == {told.pk: "discarded", untold.pk: "discarded"}


def test_a_filter_on_a_derived_result_decides_what_it_rests_on_and_a_retest_creates_the_test(coal, api):
    discrepancy, sent, here, _certificate = coal
    supervisor, address = api("supervisor"), f"discrepancies/{discrepancy.pk}/"

    def decide(outcome, **filters):
        seen = supervisor.get(address + "impact/", filters).json()["fingerprint"]
        return supervisor.post(
            address + "decide/", {**SIGNED, **filters, "outcome": outcome, "fingerprint": seen}
        )

    assert f"Nothing of {sent} is left to retest" in decide("retest").json()["error"]["message"]
    receipt = decide("retest", parameter="dry_ash", material="left").json()

    moisture = here.results.get(parameter__code="moisture")
    assert (receipt["results"], moisture.status) == ([moisture.pk], "retested")
    assert waiting_tests().get().retest_of == moisture.test
    assert Signature.on(Decision.objects.get(pk=receipt["decision"])).exists()
    assert decide("accept").status_code == 200
    assert sorted(fates(discrepancy).values()) == ["accepted", "accepted", "retested"]


def test_a_decision_on_all_is_refused_once_if_results_joined_after_the_page_was_read(bench, signed_in):
    approved(bench)
    discrepancy, pages = doubt(equipment=bench.equipment), signed_in("supervisor")
    address, typed = discrepancy.get_absolute_url() + "decide/", {**SIGNED, "outcome": "accept"}
    seen = fingerprint_on(pages.get(address))
    approved(bench)

    refusal = pages.post(address, {**typed, "fingerprint": seen})

    assert refusal.status_code == 409 and not Decision.objects.exists()
    assert "deciding on 2 measured results" in refusal.text and SIGNED["reason"] in refusal.text
    assert pages.post(address, {**typed, "fingerprint": fingerprint_on(refusal)}).status_code == 302
    assert set(fates(discrepancy).values()) == {"accepted"}


def test_ticked_results_are_decided_alone_and_not_for_a_scope_that_the_person_never_saw(bench, signed_in):
    first, second, third = approved(bench, *(make(Sample) for _ in range(3)))
    discrepancy, pages = doubt(equipment=bench.equipment), signed_in("supervisor")
    address, ticked = discrepancy.get_absolute_url() + "decide/", {"results": [first.pk, third.pk]}
    typed = {**SIGNED, **ticked, "outcome": "discard"}
    seen = fingerprint_on(pages.get(address, ticked))
    put_in_doubt(discrepancy, actor=bench.supervisor, method=bench.method)

    refusal = pages.post(address, {**typed, "fingerprint": seen})
    pages.post(address, {**typed, "fingerprint": fingerprint_on(refusal)})

    assert refusal.status_code == 409
    assert fates(discrepancy) == {first.pk: "discarded", second.pk: "held", third.pk: "discarded"}


def test_a_decision_needs_a_supervisor_a_password_and_results_that_are_held(bench, api):
    [outside], [inside] = approved(bench), approved(bench)
    address = f"discrepancies/{doubt(sample=inside.sample).pk}/decide/"
    sent = {**SIGNED, "outcome": "accept", "results": [inside.pk]}

    assert api("analyst").post(address, sent).status_code == 403
    for change, status in [
        ({"password": "wrong"}, 400),
        ({"reason": " "}, 400),
        ({"results": []}, 400),
        ({"results": [inside.pk, outside.pk]}, 409),
    ]:
        assert api("supervisor").post(address, {**sent, **change}).status_code == status
    assert not Decision.objects.exists()


def test_a_preparation_entered_after_the_closing_holds_a_reported_result_and_drafts_a_notice(bench, api):
    result, certificate = reported(bench)
    step = make(PreparationStep, sample=result.sample)
    discrepancy = close(doubt(analyst=step.analyst))

    with acting(None):
        for listener in HANDLING_LISTENERS:
            listener(step)

    assert discrepancy.notices.get().client == certificate.client
    assert [row["id"] for row in api("auditor").get("held-results/").json()["results"]] == [result.pk]
    assert Result.objects.get().status == "approved"
