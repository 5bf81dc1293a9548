from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.certificates.hooks import ON_SIGNED
from apps.core.actions import Action, create_action, edit_action
from apps.core.columns import Column, Tone
from apps.core.forms.base import Form
from apps.core.navigation import Section
from apps.core.record_types import RecordType
from apps.core.registry import Panel, add_panel, register
from apps.core.roles import ADMINISTRATORS, QUALITY_MANAGERS, Role
from apps.equipment.hooks import ON_CHANGING_STATE
from apps.qc.services.excursions import ON_ALARM
from apps.webhooks import events, services
from apps.webhooks.models import Event, Webhook, WebhookDelivery

READERS = ADMINISTRATORS | QUALITY_MANAGERS | {Role.AUDITOR}
ATTEMPTS_SHOWN = 100

ON_ALARM.append(events.alarm_raised)
ON_CHANGING_STATE.append(events.state_changed)
ON_SIGNED.append(events.certificate_signed)


class WebhookForm(Form):
    events = forms.MultipleChoiceField(label=_("Events"), choices=Event, widget=forms.CheckboxSelectMultiple)
    is_active = forms.BooleanField(label=_("Switched on"), initial=True, required=False)


register(
    RecordType(
        Webhook,
        "webhooks",
        columns=[
            *("name", "url", "events"),
            Column(
                "is_active",
                _("Status"),
                kind=bool,
                states={True: (_("Switched on"), Tone.GOOD), False: (_("Switched off"), Tone.QUIET)},
            ),
        ],
        details=["secret_made_at"],
        icon="webhook",
        section=Section.SETTINGS,
        order=80,
        readers=READERS,
        empty=_("A webhook tells another system of excursions, equipment out of service and certificates."),
        create=create_action(
            services.add_webhook, _("Add a webhook"), fields=["name", "url"], form=WebhookForm
        ),
        actions=[
            Action(
                "test",
                _("Send a test"),
                services.send_test,
                help=_("One signed event of the type “test” is posted, and is not tried again."),
                when=lambda webhook: webhook.is_active,
                primary=True,
                done=_("The test is on its way."),
            ),
            edit_action(services.edit_webhook, fields=["name", "url"], form=WebhookForm),
            Action(
                "replace-secret",
                _("Replace the secret"),
                services.replace_secret,
                help=_("The old one stops at once. Events that the receiver then refuses are tried again."),
            ),
        ],
    )
)

register(
    RecordType(
        WebhookDelivery,
        "webhook-deliveries",
        columns=["event", "subject", "webhook", "status", "attempts", "created_at"],
        details=[
            *("delivered_at", "fault"),
            Column("message_id", _("Message id"), get=lambda delivery: str(delivery.message_id)),
            "body",
        ],
        icon="webhook",
        readers=READERS,
        filters=["webhook", "event", "status"],
        tones={"status": {"pending": Tone.BUSY, "delivered": Tone.GOOD, "failed": Tone.BAD}},
        listed_on=["webhook"],
        empty=_("Each event that goes to a webhook appears here, once one is switched on."),
        actions=[
            Action(
                "send-again",
                _("Send again"),
                services.send_again,
                help=_("It goes now, with the same message id."),
                when=lambda delivery: delivery.attempts > 0,
                done=_("It is on its way."),
            )
        ],
    )
)


def _log(request: Any, delivery: WebhookDelivery) -> dict[str, Any]:
    return {"attempts": delivery.log.all()[:ATTEMPTS_SHOWN]}


add_panel(WebhookDelivery, Panel("webhooks/log.html", _log, order=-10))
