from datetime import timedelta

import pytest
from dateutil.relativedelta import relativedelta
from django.utils import timezone

from apps.calibration.models import Calibration
from apps.clients.models import Client
from apps.core.models import Signature
from apps.retention.kinds import KINDS
from apps.retention.models import LegalHold, RetentionPeriod
from apps.samples.models import Job, Sample
from tests.examples import PASSWORD, make


def ago(**time):
    return timezone.now() - relativedelta(**time)


def gone(years=3, **values):
    """A sample that was disposed of that long ago."""
    sample = make(Sample, created_at=ago(years=years, days=30), **values)
    Sample.objects.filter(pk=sample.pk).update(left_at=ago(years=years), state="disposed")
    return sample


def passed(client, code, **query):
    return [row["id"] for row in client.get(f"retention/passed/{code}/", query).json()["results"]]


def test_a_record_passes_its_period_the_day_after_its_anniversary(api, signed_in):
    old, _on_the_day = (make(Calibration, performed_at=ago(months=18, days=days)) for days in (1, 0))
    assert passed(api("auditor"), "calibrations") == []

    api("quality_manager").post(
        "retention/periods/", {"kind": "calibrations", "months": 18, "grounds": "Law"}
    )

    assert passed(api("auditor"), "calibrations") == [old.pk]
    [row] = [row for row in api("auditor").get("retention/").json() if row["kind"] == "calibrations"]
    assert (row["months"], row["passed"], row["passed_but_held"]) == (18, 1, 0)
    exported = signed_in("auditor").get("/retention/passed/calibrations/", {"export": "csv"}).text
    assert old.number in exported and exported.count("\n") == 2
    assert Calibration.objects.count() == 2


def test_an_export_beyond_the_limit_is_refused_though_the_page_counts_fewer_rows(signed_in, monkeypatch):
    monkeypatch.setattr("apps.core.paging.COUNTED_AHEAD", 1)
    monkeypatch.setattr("apps.core.exports.MAX_ROWS", 52)
    make(RetentionPeriod, kind="calibrations", months=18)
    for _ in range(53):
        make(Calibration, performed_at=ago(years=3))

    answer = signed_in("auditor").get("/retention/passed/calibrations/", {"export": "csv"})

    assert "An export has at most 52 rows" in answer.text


def test_a_record_still_in_use_has_not_begun_its_period(api):
    make(RetentionPeriod, kind="samples")
    make(Sample, received_at=ago(years=5))

    assert passed(api("auditor"), "samples") == []


def test_a_kind_has_one_period_and_a_change_needs_a_reason(api):
    period, manager = make(RetentionPeriod, kind="samples"), api("quality_manager")

    again = manager.post("retention/periods/", {"kind": "samples", "months": 1, "grounds": "None"})
    assert "already has a period" in again.json()["error"]["message"]
    assert manager.patch(f"retention/periods/{period.pk}/", {"months": 1}).status_code == 400


def test_a_clients_hold_keeps_its_records_and_those_that_name_no_client(api, signed_in):
    for kind in ("samples", "calibrations"):
        make(RetentionPeriod, kind=kind)
    theirs, other, check = gone(), gone(), make(Calibration, performed_at=ago(years=2))
    placed = {"matter": "Cargo claim", "client": theirs.job.client.code}
    hold = api("quality_manager").post("retention/holds/", placed).json()

    reader = api("auditor")
    assert (passed(reader, "samples"), passed(reader, "samples", on_hold="true")) == ([other.pk], [theirs.pk])
    assert passed(reader, "calibrations", on_hold="true") == [check.pk]
    assert hold["number"] in signed_in("analyst").get(theirs.get_absolute_url()).text
    assert hold["number"] not in signed_in("analyst").get(other.get_absolute_url()).text


def test_a_hold_is_narrowed_by_job_kind_and_days(api):
    for kind in ("samples", "calibrations"):
        make(RetentionPeriod, kind=kind)
    inside = gone(3)
    outside = [
        gone(5, job=inside.job),
        gone(2, job=inside.job),
        gone(3, job=make(Job, client=inside.job.client)),
    ]
    check = make(Calibration, performed_at=ago(years=3))
    days = {"first_day": ago(years=3, days=10).date(), "last_day": ago(years=3, days=5).date()}
    make(LegalHold, job=inside.job, kinds=["samples"], **days)

    assert passed(api("auditor"), "samples") == [sample.pk for sample in outside]
    assert passed(api("auditor"), "calibrations") == [check.pk]


def test_a_held_sample_is_not_disposed_of_until_the_hold_is_lifted_by_signature(api):
    sample = make(Sample, retain_until=timezone.localdate() - timedelta(days=1))
    hold = make(LegalHold, job=sample.job)

    def dispose():
        asked = {"samples": [sample.number], "kind": "disposed", "note": "To the boiler"}
        return api("supervisor").post("samples/move/", asked)

    assert f"under the legal hold {hold}" in dispose().json()["error"]["message"]
    api("quality_manager").post(
        f"retention/holds/{hold.pk}/lift/", {"reason": "Settled", "password": PASSWORD}
    )
    assert Signature.on(hold).exists() and dispose().json()[0]["kind"] == "disposed"


def test_a_hold_cannot_name_one_clients_job_and_another_client(api):
    placed = {"matter": "Claim", "client": make(Client).code, "job": make(Job).number}

    assert (
        api("quality_manager").post("retention/holds/", placed).json()["error"]["details"][0]["field"]
        == "job"
    )


@pytest.mark.parametrize("narrowed_by", ["job", "client"])
def test_every_kind_has_its_lists_under_a_hold(signed_in, narrowed_by):
    job, pages = make(Job), signed_in("auditor")
    subject = {"job": job, "client": job.client}[narrowed_by]
    make(LegalHold, first_day=ago(years=1).date(), last_day=ago().date(), **{narrowed_by: subject})
    for code in KINDS:
        make(RetentionPeriod, kind=code)

    assert pages.get("/retention/").text.count("1 year") == len(KINDS)
    assert pages.get("/retention/passed/samples/").status_code == 200
    assert pages.get("/retention/passed/nothing/").status_code == 404
