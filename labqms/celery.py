"""The Celery application that the worker and the scheduler run."""

import os
import time
import warnings
from datetime import timedelta
from typing import Any

import redis
from celery import Celery, beat, bootsteps, signals
from celery.exceptions import SecurityWarning

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labqms.settings")
# The worker runs as whoever runs labqms, and accepts only JSON.
warnings.filterwarnings("ignore", category=SecurityWarning)
# This concerns late acknowledgement, which no task of ours uses.
warnings.filterwarnings("ignore", message=r"\s*In Celery 5.1 we introduced")

app = Celery("labqms")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@signals.setup_logging.connect
def keep_our_logging(**details: Any) -> None:
    """A receiver, even an empty one, stops Celery from replacing the settings' handlers."""


@signals.before_task_publish.connect
def note_the_time(headers: dict[str, Any], **details: Any) -> None:
    from apps.core.broker import QUEUED_AT

    headers[QUEUED_AT] = time.time()


class Scheduler(beat.Scheduler):
    """Runs every sweep at start and then at its period, so it has no file to keep or to lose."""

    def setup_schedule(self) -> None:
        from apps.core.background import PERIODIC_TASKS

        for name, seconds in PERIODIC_TASKS.items():
            self.add(
                name=name,
                task=name,
                schedule=seconds,
                last_run_at=self.app.now() - timedelta(seconds=seconds),
                # While no worker runs, the next sweep makes this one pointless.
                options={"expires": seconds},
            )


class Heartbeat(bootsteps.StartStopStep):
    """Tells /health/ that this worker is taking tasks."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    timer = None

    def start(self, consumer: Any) -> None:
        from apps.core.broker import HEARTBEAT_SECONDS, send_heartbeat

        send_heartbeat()
        self.timer = consumer.timer.call_repeatedly(HEARTBEAT_SECONDS, send_heartbeat)

    def stop(self, consumer: Any) -> None:
        from apps.core.broker import clear_heartbeat

        if self.timer:
            self.timer.cancel()
            self.timer = None
            clear_heartbeat()

    shutdown = stop


class Watchdog(bootsteps.StartStopStep):
    """Reconnects a worker that has room but leaves tasks waiting.

    A task whose acknowledgement fails keeps its place among those fetched ahead. Once all places are gone,
    Celery stops asking the broker, and so never learns that the connection needs renewing.
    """

    requires = ("celery.worker.consumer.tasks:Tasks",)
    SECONDS, LOOKS = 3, 3
    timer = None

    def start(self, consumer: Any) -> None:
        self.accepted, self.idle_looks = 0, 0
        self.timer = consumer.timer.call_repeatedly(self.SECONDS, self.look, (consumer,))

    def look(self, consumer: Any) -> None:
        from celery.worker import state

        from apps.core.broker import queue

        before, self.accepted = self.accepted, state.all_total_count[0]
        is_idle = before == self.accepted and len(state.active_requests) < consumer.pool.num_processes
        self.idle_looks = self.idle_looks + 1 if is_idle and (found := queue()) and found.waiting else 0
        if self.idle_looks >= self.LOOKS:
            # Celery's loop answers this error by connecting afresh; running tasks go on.
            raise redis.ConnectionError("Tasks are waiting, but none arrives.")

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()
            self.timer = None

    shutdown = stop


app.steps["consumer"].update([Heartbeat, Watchdog])
