from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.core.errors import Obstacle, Refused
from apps.core.formats import format_date
from apps.core.models import Laboratory
from apps.core.models.days import start_of
from apps.core.roles import ADMINISTRATORS, MANAGERS, Role
from apps.core.services import change, insert, lock, service
from apps.core.services.mail import send_outside
from apps.core.services.notifications import notify, people_with
from apps.inspection.models import AccessEntry, AuditorInvitation
from apps.people.models import User
from apps.people.models.terms import today
from apps.people.services.accounts import new_link
from apps.people.services.terms import end_now

HOSTS = MANAGERS | ADMINISTRATORS
MOST_DAYS = 366


@dataclass(frozen=True)
class Welcome:
    """An invitation with its password link, which is shown this once."""

    template: ClassVar[str] = "inspection/welcome.html"

    invitation: AuditorInvitation
    link: str
    is_mailed: bool

    def as_json(self) -> dict[str, Any]:
        return {"id": self.invitation.pk, "login": self.invitation.auditor.login, "link": self.link}


class AuditorWelcomeSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="The invitation's.")
    login = serializers.CharField()
    link = serializers.CharField(help_text="Where they choose a password. It works once, for three days.")


def _hold_account(auditor: User) -> User:
    """An account that has since been given other roles must not be reached through an old invitation."""
    if not (lock(auditor).is_auditor and auditor.is_active):
        raise Refused(Obstacle(_("%s is not an active auditor.") % auditor, auditor.get_absolute_url()))
    return auditor


def _admit_until(auditor: User, last_day: date) -> None:
    if not 0 <= (last_day - today()).days <= MOST_DAYS:
        raise ValidationError({"ends_on": _("Choose a day from today to a year from now.")})
    change(auditor, access_ends_at=start_of(last_day + timedelta(days=1)))


def _announce(invitation: AuditorInvitation, actor: User) -> None:
    names = {"name": invitation.auditor, "day": format_date(invitation.ends_on)}
    notify(
        set(people_with(MANAGERS)) - {actor},
        _("%(name)s may read every record until %(day)s") % names,
        body=_("Done by %s.") % actor,
        url=invitation.get_absolute_url(),
    )


@service(HOSTS)
def admit(auditor: User, *, actor: User, **values: Any) -> AuditorInvitation:
    """Bind an auditor's existing account to an invitation, and so give it an end."""
    if other := _hold_account(auditor).invitations.unended().first():
        raise Refused(Obstacle(_("%s already has an invitation.") % auditor, other.get_absolute_url()))
    _admit_until(auditor, values["ends_on"])
    invitation = insert(AuditorInvitation(auditor=auditor, invited_by=actor, **values))
    _announce(invitation, actor)
    return invitation


@service(HOSTS)
def invite_auditor(
    *, actor: User, name: str, login: str, email: str, by_email: bool, **values: Any
) -> Welcome:
    auditor = User(name=name, login=login, email=email, roles=[Role.AUDITOR])
    auditor.set_unusable_password()
    return send_link(admit(insert(auditor), actor=actor, **values), actor=actor, by_email=by_email)


@service(HOSTS)
def invite_again(earlier: AuditorInvitation, *, actor: User, by_email: bool, **values: Any) -> Welcome:
    """The password, sessions and tokens of the earlier visit stay dead."""
    auditor = earlier.auditor
    invitation = admit(auditor, actor=actor, **values)
    auditor.set_unusable_password()
    change(auditor, password=auditor.password)
    for token in auditor.tokens.filter(revoked_at=None):
        change(token, revoked_at=timezone.now())
    return send_link(invitation, actor=actor, by_email=by_email)


def _hold_unended(invitation: AuditorInvitation) -> User:
    auditor = _hold_account(invitation.auditor)
    if not lock(invitation).is_unended:
        raise Refused(_("This invitation has ended. Invite them again."))
    return auditor


@service(HOSTS)
def send_link(invitation: AuditorInvitation, *, actor: User, by_email: bool) -> Welcome:
    auditor = _hold_unended(invitation)
    link = new_link(auditor).link
    if by_email:
        names = {"lab": Laboratory.current(), "day": format_date(invitation.ends_on), "login": auditor.login}
        body = _(
            "%(lab)s invites you to read its quality records until %(day)s. Your login is %(login)s. "
            "Choose a password at the link below, within three days."
        )
        recipients = [auditor.email] if auditor.email else []
        send_outside(invitation, recipients, _("Your access to %(lab)s") % names, body % names, link=link)
    return Welcome(invitation, link, by_email)


for _service in (invite_auditor, invite_again, send_link):
    _service.answer = AuditorWelcomeSerializer  # type: ignore[union-attr]


@service(HOSTS)
def move_last_day(invitation: AuditorInvitation, *, actor: User, reason: str, ends_on: date) -> Any:
    _admit_until(_hold_unended(invitation), ends_on)
    _announce(change(invitation, ends_on=ends_on), actor)
    return invitation


@service(HOSTS)
def end_access(invitation: AuditorInvitation, *, actor: User, reason: str) -> AuditorInvitation:
    auditor = lock(invitation.auditor)
    change(auditor, access_ends_at=end_now(invitation, reason).withdrawn_at)
    return invitation


def log_access(*, actor: User, **values: str) -> AccessEntry:
    """It needs no authority, since a refusal is logged too, and it cuts what is too long to store."""
    fields: Any = {name: AccessEntry._meta.get_field(name) for name in values}
    cut = {name: text[: fields[name].max_length] for name, text in values.items()}
    return AccessEntry.objects.create(auditor=actor, **cut)
