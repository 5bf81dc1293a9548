"""`labqms serve --demo` as real processes. These tests share one server."""

import gzip
import os
import re
import signal
import stat
from concurrent.futures import ThreadPoolExecutor

import psutil
import psycopg
import pytest

from apps.core.wheel_files import package_folder
from benchmarks.drill import drill
from labqms.runtime.supervisor import is_alive
from tests.servers import LABQMS, Server, Visitor, eventually, refusal, run

HEALTHY = {"status": "ok", "database": "ok", "broker": "ok", "worker": "ok"}


def printed_password(server):
    return re.search(r"Password: (\S+)", server.output)[1]


def signed_in(server, login):
    visitor = Visitor(server.url)
    visitor.submit("/sign-in/", username=login, password=printed_password(server))
    return visitor


def test_it_is_healthy_once_it_says_that_it_is_ready(demo_server):
    answer = Visitor(demo_server.url).get("/health/")

    assert (answer.status, answer.json()) == (200, HEALTHY)
    assert "Traceback" not in demo_server.output


@pytest.mark.parametrize("login", ["analyst", "admin"])
def test_a_printed_login_signs_in_with_the_printed_password(demo_server, login):
    name = re.search(rf"^  {login} +([^,]+),", demo_server.output, re.MULTILINE)[1]

    assert name in signed_in(demo_server, login).get("/").text


def test_only_the_web_server_listens_on_the_network_and_only_on_loopback(demo_server):
    listening = set()
    for process in demo_server.descendants():
        if is_alive(process) and process.uids().real == os.getuid():
            listening |= {c.laddr for c in process.net_connections() if c.status == psutil.CONN_LISTEN}

    assert {f"http://{ip}:{port}" for ip, port in listening} == {demo_server.url}
    assert demo_server.url.startswith("http://127.0.0.1:")
    with psycopg.connect(host=str(demo_server.folder.path / "postgres" / "18"), user="labqms") as database:
        assert database.execute("SHOW listen_addresses").fetchone() == ("",)
        assert database.execute("SHOW fsync").fetchone() == ("on",)
        assert database.execute("SELECT 'ŁÓDŹ' ILIKE 'łódź'").fetchone() == (True,)


def test_the_folder_and_its_parts_are_closed_to_other_accounts(demo_server):
    for path in (demo_server.folder.path, *demo_server.folder.path.iterdir()):
        assert (path.stat().st_uid, stat.S_IMODE(path.stat().st_mode) & 0o077) == (os.getuid(), 0), path


def test_static_files_are_compressed_and_may_be_kept_for_ever(demo_server):
    visitor = Visitor(demo_server.url)
    prefix = re.search(r'"(/static/\w{12}/)css/theme.css"', visitor.get("/sign-in/").text)[1]

    answer = visitor.get(f"{prefix}vendor/plotly.min.js", {"Accept-Encoding": "gzip"})

    assert "immutable" in answer.headers["Cache-Control"]
    original = (package_folder("plotly") / "package_data" / "plotly.min.js").read_bytes()
    assert gzip.decompress(answer.body) == original


def test_a_host_name_that_is_not_ours_gets_health_and_nothing_else(demo_server):
    visitor = Visitor(demo_server.url, {"Host": "elsewhere.test"})

    assert (visitor.get("/health/").status, visitor.get("/sign-in/").status) == (200, 400)


def test_a_second_start_on_the_folder_is_told_where_the_first_is(demo_server):
    message = refusal("serve", "--demo", "--data", demo_server.folder.path, "--port", "0")

    assert "already running" in message and demo_server.url in message
    assert demo_server.health() == HEALTHY


def test_a_port_that_another_labqms_has_is_refused_rather_than_shared(demo_server, tmp_path):
    port = demo_server.url.rpartition(":")[2]

    assert f"Port {port} is already in use" in refusal("serve", "--data", tmp_path, "--port", port)
    assert not (tmp_path / "postgres").exists()


def test_a_token_is_printed_alone_and_opens_the_api(demo_server):
    result = run(*LABQMS, "token", "script", "--user", "Quality", "--data", demo_server.folder.path)

    assert re.fullmatch(r"lq_\S+\n", result.stdout)
    visitor = Visitor(demo_server.url, {"Authorization": f"Bearer {result.stdout.strip()}"})
    assert "FURNACE-1" in visitor.get("/api/v1/equipment/").text


def test_the_worker_recomputes_a_charts_statistics_after_readings_arrive(demo_server):
    api = demo_server.api("--user", "quality")
    codes = {"method": "M-W", "parameter": "worker", "material": "L-W", "equipment": "E-W"}
    chart = api.post("qc/charts/", codes).json()

    for value in ("10", "12", "11", "15"):
        assert api.post("qc/readings/", {**codes, "values": [value]}).json()["verdict"] == "baseline"

    def statistics():
        return api.get(f"qc/charts/{chart['id']}/").json()["statistics"]

    eventually(lambda: statistics()["points"] == 4)
    # The moving ranges are 2, 1 and 4, and d2 is 1.128.
    assert (statistics()["center"], statistics()["sigma"]) == (12, pytest.approx(7 / 3 / 1.128, rel=1e-3))


def test_an_instruments_token_is_accepted_but_reads_no_register(demo_server):
    assert demo_server.api("--equipment", "FURNACE-1").get("equipment/").status == 403


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["x", "--user", "stranger"], "No active person has the login 'stranger'"),
        (["x", "--equipment", "KILN-9"], "No equipment has the code 'KILN-9'"),
        ([" ", "--user", "quality"], "name cannot be used"),
    ],
)
def test_a_token_that_cannot_be_made_is_refused_with_the_cause(demo_server, arguments, cause):
    assert cause in refusal("token", *arguments, "--data", demo_server.folder.path)


def test_a_forked_process_gets_database_connections_of_its_own(demo_server):
    code = """
import os
from django.db import connection
def backend():
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_backend_pid()")
        print(cursor.fetchone()[0], flush=True)
    connection.close()
backend()
if os.fork() == 0:
    backend()
    os._exit(0)
os.wait()
backend()
"""
    before, forked, after = demo_server.python(code).split()

    assert forked not in (before, after)


def test_while_the_broker_hangs_health_says_so_and_work_is_still_accepted(demo_server):
    broker = demo_server.child("broker")
    code = "from apps.core import background, tasks; background.enqueue(tasks.remind); print('accepted')"
    broker.suspend()
    try:
        answer = Visitor(demo_server.url).get("/health/")
        assert demo_server.python(code) == "accepted"
    finally:
        broker.resume()

    assert answer.status == 503
    assert answer.json() == {"status": "degraded", "database": "ok", "broker": "down", "worker": "down"}
    demo_server.wait_until_healthy()


def test_requests_succeed_from_the_moment_that_a_killed_database_is_back(demo_server):
    api = demo_server.api("--user", "quality")
    with ThreadPoolExecutor(8) as threads:
        assert set(threads.map(lambda _: api.get("equipment/").status, range(24))) == {200}
    killed = demo_server.child("database")

    killed.kill()

    eventually(lambda: demo_server.child("database") not in (None, killed))
    demo_server.wait_until_healthy()
    assert {api.get("equipment/").status for _ in range(8)} == {200}


def test_a_worker_that_had_its_hands_full_when_the_broker_died_goes_back_to_work(demo_server):
    api, worker = demo_server.api("--user", "admin"), demo_server.child("worker")
    # Two processes take four tasks ahead each. Holding that many, the worker is not listening to the broker.
    queue_many = "from apps.qc.tasks import recompute; [recompute.delay(0) for _ in range(40)]"
    try:
        for process in worker.children():
            process.suspend()
        demo_server.python(queue_many)
        demo_server.process.send_signal(signal.SIGSTOP)
        said = len(demo_server.output)
        demo_server.child("broker").kill()
        for process in worker.children():
            process.resume()
        eventually(lambda: re.search("Couldn't ack|Connection to broker lost", demo_server.output[said:]))
    finally:
        demo_server.process.send_signal(signal.SIGCONT)
        for process in worker.children():
            process.resume()

    eventually(lambda: demo_server.health().get("broker") == "ok")
    demo_server.python(queue_many)
    eventually(lambda: api.get("status/").json()["tasks_waiting"] == 0)
    demo_server.wait_until_healthy()


def test_the_fault_drill_loses_nothing(demo_server):
    assert drill(demo_server) == []


def test_every_other_child_is_restarted_when_killed_and_leaves_no_orphan(demo_server):
    killed = {name: demo_server.child(name) for name in ("broker", "web server", "worker", "scheduler")}
    orphans = [orphan for process in killed.values() for orphan in process.children()]

    for process in killed.values():
        process.kill()

    eventually(lambda: all(demo_server.child(name) not in (None, old) for name, old in killed.items()))
    demo_server.wait_until_healthy()
    assert orphans and not any(map(is_alive, orphans))


def test_after_kill_9_the_next_start_recovers_with_the_same_data_and_sessions(demo_server):
    password, visitor = printed_password(demo_server), signed_in(demo_server, "analyst")
    before = demo_server.descendants()
    # Frozen, they cannot notice that their supervisor has gone, so the next start must end them.
    demo_server.child("database").suspend()
    demo_server.child("web server").suspend()

    demo_server.stop(signal.SIGKILL)
    demo_server.start()

    assert not any(map(is_alive, before))
    assert "recovering" in demo_server.output and "Loading the demo" not in demo_server.output
    assert "Bringing the database up to date" not in demo_server.output
    assert printed_password(demo_server) == password
    visitor.url = demo_server.url
    assert "Ana Lindqvist" in visitor.get("/").text


def test_named_services_are_used_instead_and_kept_apart_from_the_demo(demo_server, mail_server, tmp_path):
    sockets = demo_server.folder.path / "postgres" / "18"
    with psycopg.connect(host=str(sockets), user="labqms", autocommit=True) as database:
        database.execute("CREATE DATABASE external")
    named = {
        "DATABASE_URL": f"postgres://labqms@/external?host={sockets}",
        "REDIS_URL": f"unix://{demo_server.folder.path}/broker/redis.sock?db=1",
        "EMAIL_URL": f"smtp://127.0.0.1:{mail_server.port}",
    }

    with Server(tmp_path / "real", environment=named) as server:
        assert server.health() == HEALTHY
        assert set(server.folder.read_state()["children"]) == {"web server", "worker", "scheduler"}
        visitor = Visitor(server.url)
        link = re.search(rf"{server.url}(/setup/\S+)", server.output)[1]
        account = {"name": "Ida", "login": "ida", "password": "a long phrase", "repeat": "a long phrase"}
        visitor.submit(link, laboratory="Elm Labs", time_zone="UTC", **account)

        # manage.py finds the named services by the folder alone, and the real worker sends the e-mail.
        server.python(
            "from apps.core.services.notifications import notify\n"
            "User.objects.update(email='ida@example.org')\n"
            "notify(User.objects.all(), 'Hello', url='/inbox/')"
        )
        assert f"{server.url}/inbox/" in eventually(lambda: mail_server.messages)[0].get_content()

        # One browser, two servers on one host: signing in to one leaves the other signed in.
        visitor.url = demo_server.url
        visitor.submit("/sign-in/", username="analyst", password=printed_password(demo_server))
        visitor.url = server.url
        assert "Ida" in visitor.get("/").text

        everything = server.descendants()
        server.process.send_signal(signal.SIGINT)
        eventually(lambda: "Stopping" in server.output)
        assert server.stop(signal.SIGINT) == 0, "an impatient second Ctrl-C changes nothing"
        assert not any(map(is_alive, everything))

    assert "real laboratory" in refusal("serve", "--demo", "--data", tmp_path / "a", "--port", "0", **named)
    named["DATABASE_URL"] = f"postgres://labqms@/labqms?host={sockets}"
    assert "fictional demo" in refusal("serve", "--data", tmp_path / "b", "--port", "0", **named)
