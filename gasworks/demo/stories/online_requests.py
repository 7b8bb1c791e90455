"""Requests that came in through the portal, and wait for staff."""

import secrets
from datetime import timedelta

from gasworks.demo.company import Company
from gasworks.demo.field import by_office
from gasworks.demo.kinds import HOME
from gasworks.demo.timeline import Story
from orders.operations.service_lines.requests import Applicant
from portal.models import WebRequest
from portal.operations.web_requests import move_service


def _moving_house(company: Company) -> Story:
    home = company.case("Asked online to move; the application awaits review", HOME, months=2)
    yield (day := company.days_ago(1))
    account, customer = home.account, home.account.customer
    web = WebRequest(
        key=secrets.token_hex(),
        utility=account.utility,
        date=day,
        address=company.town.address(HOME.place),
        account=account,
    )
    move_service(
        web,
        Applicant(customer.name, email=customer.email),
        stop_date=day + timedelta(days=22),
        start_date=day + timedelta(days=21),
        needs_line=False,
        forward_mail=False,
        **by_office(company, day),
    )


STORIES = (_moving_house,)
