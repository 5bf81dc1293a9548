"""What the tour needs: a certificate with one skein tested before the last good control, and one after."""

from apps.certificates.services.drafting import draft_certificate
from apps.clients.models import Client
from apps.demo.bench_work import approve, issue, log_in, measure
from apps.demo.cast import Cast
from apps.demo.tour import REFERENCE


def tell(cast: Cast) -> None:
    mills = Client.objects.get(code="THISTLEDOWN")
    earlier, later = log_in(cast, mills, "YARN", 2, days_ago=3, client_reference=REFERENCE)
    approve(cast, [*measure(cast, [earlier], days_ago=2), *measure(cast, [later], days_ago=1)])
    issue(cast, draft_certificate(actor=cast.analyst, job=later.job))
