"""An assessor's visit that has ended, and what its account left behind."""

import secrets

from apps.core.roles import Role
from apps.demo.cast import Cast, back_on, day
from apps.equipment.models import Equipment
from apps.inspection.services import admit, log_access
from apps.methods.models import Method
from apps.people.services.accounts import add_account
from apps.signin.services.authenticators import add_authenticator, generator

DAYS_AGO = 110


def tell(cast: Cast) -> None:
    with back_on(DAYS_AGO):
        assessor = add_account(actor=cast.admin, login="assessor", name="Ilse Varga", roles=[Role.AUDITOR])
        admit(
            assessor,
            actor=cast.quality,
            organisation="Imaginary Assessments",
            purpose="Technical assessor at the yearly assessment",
            ends_on=day(-2),
        )
        seed = secrets.token_hex(16)
        add_authenticator(actor=assessor, seed=seed, code=generator(seed).now())
        for record in (Method.objects.get(code="ASH"), Equipment.objects.get(code="FURNACE-1")):
            log_access(
                actor=assessor,
                kind="page",
                what=str(record),
                outcome="opened",
                method="GET",
                address=record.get_absolute_url(),
            )
