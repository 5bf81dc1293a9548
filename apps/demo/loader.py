"""Fills an empty database with a fictional laboratory, through the real services."""

from importlib import import_module

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from apps.core.errors import Refused
from apps.core.models import Laboratory
from apps.core.roles import Role
from apps.core.services import insert
from apps.demo.cast import Cast
from apps.people.models import User

# Each module of `stories` has a `tell(cast)`, and may use what earlier ones made.
STORIES = [
    "bench",
    "documents",
    "materials",
    "methods",
    "training",
    "equipment",
    "charts",
    "calibration",
    "suppliers",
    "environment",
    "studies",
    "interlaboratory",
    "imports",
    "gate",
    "starter",
    "workstations",
    "uncertainty",
    "samples",
    "year",
    "work",
    "subcontracts",
    "batches",
    "certificates",
    "tour",
    "recalls",
    "corrective",
    "intake",
    "instruments",
    "proficiency",
    "audits",
    "assessment",
    "complaints",
    "reports",
    "readiness",
    "settings",
]

PEOPLE = {
    "analyst": ("Ana Lindqvist", Role.ANALYST),
    "analyst2": ("Bayo Okafor", Role.ANALYST),
    "supervisor": ("Sunil Perera", Role.SUPERVISOR),
    "technical": ("Teresa Moura", Role.TECHNICAL_MANAGER),
    "quality": ("Quinn Harlow", Role.QUALITY_MANAGER),
    "auditor": ("Aurel Dobre", Role.AUDITOR),
    "admin": ("Adele Marsh", Role.ADMINISTRATOR),
}


@transaction.atomic
def load_demo(password: str) -> None:
    """All of the demo, or none. Every login gets this password."""
    if Laboratory.current() or User.objects.exists():
        raise Refused("This database already holds a laboratory; the demo needs an empty one.")
    laboratory = insert(
        Laboratory(pk=1, name="Fernhollow Testing", address="1 Imaginary Wharf, Fernhollow", is_demo=True)
    )
    hashed = make_password(password)
    cast = Cast(
        **{
            login: insert(User(login=login, name=name, roles=[role], password=hashed))
            for login, (name, role) in PEOPLE.items()
        }
    )
    with timezone.override(laboratory.zone):
        for story in STORIES:
            import_module(f"apps.demo.stories.{story}").tell(cast)
