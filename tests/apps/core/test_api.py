import pytest
from django.test import Client
from drf_spectacular.generators import SchemaGenerator

from apps.materials.models import AssignedValue
from apps.people.models import Room, Site
from tests.examples import make


@pytest.fixture
def program(api):
    return api("supervisor")


def error_of(answer):
    """Checks the one format, and returns status, code and the fields named."""
    error = answer.json()["error"]
    assert set(error) == {"code", "message", "details"} and error["message"]
    assert all(set(detail) == {"field", "row", "message", "url"} for detail in error["details"])
    return answer.status_code, error["code"], [detail["field"] for detail in error["details"]]


def test_every_kind_of_failure_has_the_one_format(program, api):
    site = make(Site)

    assert error_of(program.post("sites/", {"code": "A"})) == (400, "invalid", ["name"])
    assert error_of(Client().get("/api/v1/sites/")) == (401, "unauthenticated", [])
    assert error_of(api("auditor").post("sites/", {"code": "A", "name": "A"})) == (403, "forbidden", [])
    for address in ("sites/0/", f"sites/{10**30}/", "nowhere/", "sites/?page=9"):
        assert error_of(program.get(address)) == (404, "not_found", [])
    assert error_of(program.delete(f"sites/{site.pk}/")) == (405, "method_not_allowed", [])
    assert error_of(program.patch(f"sites/{site.pk}/", {"version": 7})) == (409, "conflict", [None])
    assert error_of(program.post("sites/", "a", "text/plain")) == (415, "unsupported_media_type", [])
    assert error_of(program.get("sites/?q=%00")) == (400, "invalid", [])


@pytest.mark.parametrize(
    "body", [b"{", b"[1]", b"null", b"\xff", b"[" * 5000, b'{"name": "\\ud800"}'], ids=range(6)
)
def test_a_body_that_is_no_json_object_is_refused(program, body):
    assert error_of(program.post("sites/", body))[:2] == (400, "invalid")


def test_a_body_beyond_the_limit_is_refused(program, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 2**20

    assert error_of(program.post("sites/", {"name": "x" * 2**20})) == (413, "too_large", [])


def test_a_misspelt_field_is_refused_and_not_passed_over(program):
    assert error_of(program.post("sites/", {"code": "A", "name": "A", "adress": "x"}))[2] == ["adress"]


def test_a_misspelt_filter_is_refused_with_the_names_that_there_are(program):
    answer = program.get("rooms/?stie=ANNEX&page=1")

    assert error_of(answer) == (400, "invalid", ["stie"])
    assert "site" in answer.json()["error"]["message"]


def test_a_filter_names_a_record_by_its_code_as_the_schema_says(program):
    inside, _elsewhere = make(Room, site=make(Site, code="ANNEX")), make(Room)
    operation = SchemaGenerator().get_schema(public=True)["paths"]["/api/v1/rooms/"]["get"]

    assert [row["id"] for row in program.get("rooms/?site=ANNEX").json()["results"]] == [inside.pk]
    assert {each["name"]: each["schema"] for each in operation["parameters"]}["site"] == {"type": "string"}


def test_a_patch_changes_only_what_it_names_and_names_records_by_code(program):
    room, annex = make(Room, name="Balances"), make(Site, code="ANNEX")

    moved = program.patch(f"rooms/{room.pk}/", {"site": annex.code}).json()
    cleared = program.patch(f"rooms/{room.pk}/", {"site": None, "version": moved["version"]}).json()

    assert (moved["name"], moved["site"], cleared["site"]) == ("Balances", "ANNEX", None)


def test_a_code_names_its_record_in_any_case(program):
    make(Site, code="ANNEX")

    assert program.post("rooms/", {"code": "R", "name": "R", "site": "annex"}).json()["site"] == "ANNEX"


@pytest.mark.parametrize(
    ("sent", "returned"),
    [
        ("8.20", "8.20"),
        ('"8.20"', "8.20"),
        ("1.234", "1.234"),
        ("1e-7", "0.0000001"),
        ("0.1" + "0" * 20 + "1",) * 2,
    ],
)
def test_a_measured_value_is_taken_without_loss_whatever_the_users_format(program, staff, sent, returned):
    staff("supervisor").decimal_mark = ","
    staff("supervisor").save()

    answer = program.patch(
        f"assigned-values/{make(AssignedValue).pk}/", f'{{"value": {sent}, "reason": "x"}}'
    )

    assert answer.json()["value"] == returned


@pytest.mark.parametrize("sent", ["NaN", "-Infinity", "1e999", '"ash"', "true", "[1]"])
def test_what_is_no_measured_value_is_refused_by_name(program, sent):
    answer = program.patch(
        f"assigned-values/{make(AssignedValue).pk}/", f'{{"value": {sent}, "reason": "x"}}'
    )

    assert error_of(answer) == (400, "invalid", ["value"])


def test_following_next_gives_every_row_once_and_a_page_has_a_largest_size(program):
    Site.objects.bulk_create(Site(code=f"S{number}", name="Same") for number in range(1001))
    seen, address = [], "sites/?page_size=400&sort=name"

    while address:
        page = program.get(address.removeprefix("http://testserver")).json()
        seen, address = seen + [row["id"] for row in page["results"]], page["next"]

    assert len(seen) == len(set(seen)) == page["count"] == 1001
    assert [len(program.get(f"sites/{query}").json()["results"]) for query in ("", "?page_size=5000")] == [
        100,
        1000,
    ]
