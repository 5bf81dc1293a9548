"""The kinds of record that have a retention period, and when each one's period begins (D4621 18.3)."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.apps import apps
from django.db.models import DateTimeField, Q
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Text
from apps.core.models.days import start_of
from apps.core.record_types import RecordType
from apps.core.registry import record_type_for


@dataclass(frozen=True)
class Kind:
    code: str
    label: Text
    model_label: str
    # The time from which the period runs. While it is empty, the record is still in use.
    clock: str
    counted_from: Text
    # The way from the record to its job and to its client, where it has one.
    job: str = ""
    client: str = ""

    @property
    def model(self) -> Any:
        return apps.get_model(self.model_label)

    @property
    def record_type(self) -> RecordType:
        return record_type_for(self.model)

    def began(self, lookup: str, day: date) -> Q:
        """The period began before ("lt"), or from ("gte"), the start of that day."""
        is_time = isinstance(self.model._meta.get_field(self.clock), DateTimeField)
        return Q(**{f"{self.clock}__{lookup}": start_of(day) if is_time else day})


MEASUREMENT, CLOSING = _("The measurement"), _("Its closing")

KINDS = {
    kind.code: kind
    for kind in [
        Kind(
            "certificates",
            _("Certificates"),
            "certificates.certificate",
            "signed_at",
            _("Its signing"),
            "job",
            "client",
        ),
        Kind(
            "samples",
            _("Sample log"),
            "samples.sample",
            "left_at",
            _("The day the sample left"),
            "job",
            "job__client",
        ),
        Kind(
            "results",
            _("Results"),
            "results.result",
            "ended_at",
            MEASUREMENT,
            "sample__job",
            "sample__job__client",
        ),
        Kind(
            "worksheets", _("Worksheets and raw data"), "batches.batch", "ended_at", _("The end of the work")
        ),
        Kind("controls", _("Control readings"), "qc.reading", "measured_at", MEASUREMENT),
        Kind("rooms", _("Room readings"), "environment.roomreading", "measured_at", MEASUREMENT),
        Kind(
            "calibrations",
            _("Calibrations and verifications"),
            "calibration.calibration",
            "performed_at",
            _("The check"),
        ),
        Kind("equipment", _("Equipment log"), "equipment.logentry", "occurred_at", _("The event")),
        Kind("discrepancies", _("Discrepancies"), "discrepancies.discrepancy", "closed_at", CLOSING),
        Kind(
            "notices", _("Notices to clients"), "recalls.notice", "sent_at", _("Its sending"), client="client"
        ),
        Kind(
            "documents",
            _("Obsolete documents"),
            "documents.revision",
            "effective_until",
            _("The day it became obsolete"),
        ),
        Kind("training", _("Training records"), "training.training", "completed_at", _("The training")),
        Kind(
            "competence",
            _("Evaluations of competence"),
            "training.evaluation",
            "evaluated_at",
            _("The evaluation"),
        ),
        Kind(
            "proficiency",
            _("Proficiency rounds"),
            "proficiency.proficiencyround",
            "sent_on",
            _("The sending of results"),
        ),
        Kind("audits", _("Audits"), "audits.audit", "reported_at", _("Its report")),
        Kind("complaints", _("Complaints"), "complaints.complaint", "closed_on", CLOSING, client="client"),
        Kind("reviews", _("Management reviews"), "reports.managementreview", "signed_at", _("Its signing")),
    ]
}


def kind_choices() -> list[tuple[str, Text]]:
    return [(kind.code, kind.label) for kind in KINDS.values()]
