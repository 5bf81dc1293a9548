"""How the installation itself is doing."""

import shutil
from dataclasses import dataclass
from datetime import datetime, timedelta
from importlib.metadata import version

from django.conf import settings
from django.utils import timezone

from apps.backups.models import Backup
from apps.core import broker
from apps.core.models import Mail, Notification
from apps.integrity.models import Seal, Unsealed
from apps.qc.selectors.charts import stale_statistics

USUAL_LAG_SECONDS = 60
LEAST_FREE_BYTES = 2**30


@dataclass(frozen=True)
class Status:
    version: str
    broker_is_up: bool
    worker_is_up: bool
    tasks_waiting: int | None
    queue_lag_seconds: float | None
    charts_awaiting_limits: int
    emails_waiting: int
    last_seal_at: datetime | None
    has_unsealed_entries: bool
    last_backup_at: datetime | None
    last_backup_fault: str
    free_bytes: int | None

    @property
    def queue_is_slow(self) -> bool:
        return (self.queue_lag_seconds or 0) > USUAL_LAG_SECONDS

    @property
    def backup_is_late(self) -> bool:
        allowed = timedelta(hours=settings.BACKUP_HOURS + 1)
        return self.last_backup_at is None or self.last_backup_at < timezone.now() - allowed

    @property
    def disk_is_low(self) -> bool:
        return self.free_bytes is not None and self.free_bytes < LEAST_FREE_BYTES


def free_bytes() -> int | None:
    try:
        return shutil.disk_usage(settings.DATA_DIR).free
    except OSError:
        return None


def status() -> Status:
    broker_is_up, worker_is_up = broker.broker_and_worker()
    queue = broker.queue() if broker_is_up else None
    return Status(
        version=version("labqms"),
        broker_is_up=broker_is_up,
        worker_is_up=worker_is_up,
        tasks_waiting=queue.waiting if queue else None,
        queue_lag_seconds=round(queue.lag_seconds, 1) if queue else None,
        charts_awaiting_limits=stale_statistics().count(),
        emails_waiting=Mail.objects.filter(status=Mail.Status.PENDING).count()
        + Notification.objects.filter(email_pending=True).count(),
        last_seal_at=Seal.objects.order_by("-sequence").values_list("at", flat=True).first(),
        has_unsealed_entries=Unsealed.objects.exists(),
        last_backup_at=Backup.objects.filter(fault="").values_list("created_at", flat=True).first(),
        last_backup_fault=Backup.objects.values_list("fault", flat=True).first() or "",
        free_bytes=free_bytes(),
    )
