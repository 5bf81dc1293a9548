from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.errors import Obstacle, Text
from apps.core.formats import format_date, format_moment
from apps.core.models.days import start_of
from apps.core.roles import BENCH, SUPERVISORS, holds
from apps.core.services import change, lock
from apps.core.services.notifications import notify, people_with
from apps.core.workflows import Transition, Workflow
from apps.documents.forms import ApprovalForm
from apps.documents.models import Revision
from apps.documents.selectors import authors_of, has_read, is_independent_of, readers_of
from apps.documents.services.upkeep import plan_review
from apps.people.models import User
from apps.people.selectors import needs_a_second_person

Status = Revision.Status


def _is_not_an_author(revision: Revision, user: User) -> Obstacle | None:
    if not is_independent_of(user, revision):
        return needs_a_second_person(
            _("You wrote or changed this revision, so someone else must approve it.")
        )
    return None


def _is_theirs_to_cancel(revision: Revision, user: User) -> Text | None:
    if revision.state in ("effective", "obsolete"):
        return _("It has taken effect. Replace it with a new revision, or withdraw the document.")
    if not holds(user, SUPERVISORS) and (revision.status == Status.APPROVED or user != revision.author):
        return _("Only a supervisor can cancel a revision that is approved, or is someone else's.")
    if revision.effective_until:
        return _("A later revision has been approved to follow it. Cancel that one first.")
    return None


def _ask_for_approval(revision: Revision, *, actor: User) -> None:
    authors = authors_of(revision)
    approvers = [person for person in people_with(SUPERVISORS) if person.pk not in authors]
    title = _("To review: %s") % revision
    notify(approvers, title, body=revision.summary, url=revision.get_absolute_url())


def _tell_author(revision: Revision, *, actor: User) -> None:
    if not revision.review_comments.strip():
        raise ValidationError({"review_comments": _("Say what has to change.")})
    title = _("Returned to you: %s") % revision
    notify([revision.author], title, body=revision.review_comments, url=revision.get_absolute_url())


def _issue(revision: Revision, *, actor: User, effective_on: date | None = None) -> None:
    now, today = timezone.now(), timezone.localdate()
    day = effective_on or today
    if day < today and not revision.approval_note.strip():
        raise ValidationError({"approval_note": _("For a date in the past, say how it was approved then.")})
    # This morning's work was done to the old revision, so "today" means from now.
    starts = now if day == today else start_of(day)
    _end_predecessor(revision, starts)
    change(
        revision,
        effective_from=starts,
        approved_by=actor,
        approved_at=now,
        self_approved=actor.pk in authors_of(revision),
    )
    plan_review(lock(revision.document), actor=actor)
    notify(
        [person for person in readers_of(revision.document) if not has_read(person, revision, now)],
        _("To read: %(revision)s, effective from %(date)s")
        % {"revision": revision, "date": format_date(starts)},
        body=revision.summary,
        url=revision.get_absolute_url(),
    )


def _end_predecessor(revision: Revision, starts: datetime) -> None:
    before = revision.document.revisions.filter(effective_from__isnull=False).select_for_update().first()
    if before is None or before.effective_from is None:
        return
    if starts <= before.effective_from:
        text = _("It must take effect after %(revision)s, which does so on %(date)s.")
        raise ValidationError(
            {"effective_on": text % {"revision": before, "date": format_moment(before.effective_from)}}
        )
    change(before, effective_until=min(starts, before.effective_until or starts))


def _free_its_dates(revision: Revision, *, actor: User) -> None:
    """The revision that it was to replace stays in effect."""
    if starts := revision.effective_from:
        change(revision, effective_from=None)
        for before in revision.document.revisions.filter(effective_until=starts):
            change(before, effective_until=None)
        plan_review(lock(revision.document), actor=actor)


REVISION_WORKFLOW = Workflow(
    Transition(
        "submit",
        _("Send for review"),
        [Status.DRAFT],
        Status.IN_REVIEW,
        BENCH,
        help=_("The text is then fixed, unless the reviewer returns it."),
        effect=_ask_for_approval,
        primary=True,
    ),
    Transition(
        "approve",
        _("Approve"),
        [Status.IN_REVIEW],
        Status.APPROVED,
        SUPERVISORS,
        guards=[_is_not_an_author],
        fields=["demands", "approval_note"],
        form=ApprovalForm,
        help=_("The revision before it becomes obsolete as this one takes effect."),
        signature=_("Reviewed, and approved for issue"),
        effect=_issue,
        primary=True,
    ),
    Transition(
        "return",
        _("Return to the author"),
        [Status.IN_REVIEW],
        Status.DRAFT,
        BENCH,
        fields=["review_comments"],
        effect=_tell_author,
    ),
    Transition(
        "cancel",
        _("Cancel the revision"),
        [Status.DRAFT, Status.IN_REVIEW, Status.APPROVED],
        Status.CANCELLED,
        BENCH,
        guards=[_is_theirs_to_cancel],
        reason=_("Why"),
        effect=_free_its_dates,
    ),
)
