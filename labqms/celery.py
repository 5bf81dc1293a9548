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


class Repeating(bootsteps.StartStopStep):
    """Ticks for as long as the worker is connected to the broker."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    timer = None

    def tick(self, consumer: Any) -> None:
        raise NotImplementedError

    def start(self, consumer: Any) -> None:
        from apps.core.broker import HEARTBEAT_SECONDS

        self.timer = consumer.timer.call_repeatedly(HEARTBEAT_SECONDS, self.tick, (consumer,))

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()
            self.timer = None

    def shutdown(self, consumer: Any) -> None:
        self.stop(consumer)


class Heartbeat(Repeating):
    """Tells /health/ that this worker is taking tasks."""

    def tick(self, consumer: Any) -> None:
        from apps.core.broker import send_heartbeat

        send_heartbeat()

    def start(self, consumer: Any) -> None:
        self.tick(consumer)
        super().start(consumer)

    def stop(self, consumer: Any) -> None:
        from apps.core.broker import clear_heartbeat

        if self.timer:
            super().stop(consumer)
            clear_heartbeat()


class Watchdog(Repeating):
    """Reconnects a worker that has room but leaves tasks waiting.

    A task whose acknowledgement fails keeps its place among those fetched ahead. Once all places are gone,
    Celery stops asking the broker, and so never learns that the connection needs renewing.
    """

    MOST_IDLE_TICKS = 3

    def start(self, consumer: Any) -> None:
        self.accepted, self.idle_ticks = 0, 0
        super().start(consumer)

    def tick(self, consumer: Any) -> None:
        from celery.worker import state

        from apps.core.broker import queue

        before, self.accepted = self.accepted, state.all_total_count[0]
        is_idle = before == self.accepted and len(state.active_requests) < consumer.pool.num_processes
        self.idle_ticks = self.idle_ticks + 1 if is_idle and (found := queue()) and found.waiting else 0
        if self.idle_ticks >= self.MOST_IDLE_TICKS:
            # Celery's loop answers this error by connecting afresh; running tasks go on.
            raise redis.ConnectionError("Tasks are waiting, but none arrives.")


app.steps["consumer"].update([Heartbeat, Watchdog])
