from decimal import Decimal

import pytest

from accounts.models import Account
from orders.operations.service_lines.estimates import estimate_special_service
from tests.office import MGS_SE, by_clerk
from tests.orders.kit import refused
from tests.orders.service_lines.kit import (
    ASKED,
    ask,
    ask_as_newcomer,
    build,
    last_letter,
    register,
    sign,
)

REQUIRED = {"required_by_authority": True}


def priced(kind, **terms):
    work = ask_as_newcomer(kind, "Village of Sample", "Mill Street")
    return estimate_special_service(work, Decimal(14000), **by_clerk(ASKED, **terms))


def test_a_municipality_with_no_gas_account_pays_the_actual_cost_of_a_relocation(office):
    village = build(sign(priced("relocation", **REQUIRED)), "13420.55").invoice_account
    assert "Please pay $13,420.55 by May 27, 2026" in last_letter(village)

    again = ask(village, "relocation")
    again = estimate_special_service(again, Decimal(5), **by_clerk(ASKED, **REQUIRED))
    assert register(build(sign(again), 80)) == {"unpaid": "80.00"}
    assert (office.balance(village), Account.objects.count()) == (Decimal("13500.55"), 1)


@pytest.mark.parametrize(("cost", "figures"), [(15250, {"unpaid": "4250.00"}), (10999, {})])
def test_non_standard_work_costs_only_what_it_adds(office, cost, figures):
    work = sign(priced("non-standard", standard_cost=Decimal(11000), **REQUIRED))
    assert register(build(work, cost)) == figures


def test_non_standard_work_needs_the_cost_of_the_usual_way(office):
    with refused("Give the cost by common practice"):
        priced("non-standard", **REQUIRED)


def test_a_franchise_agreement_can_put_the_cost_on_the_company(office):
    work = build(sign(priced("relocation", franchise="Section 4", **REQUIRED)), 9000)
    assert (work.price, work.invoice_account) == (0, None)
    with refused("excuses only a municipality"):
        priced("relocation", franchise="Section 4", decision="Agreed")


def test_for_anyone_else_it_is_the_companys_choice(office):
    with refused("No public authority requires the work"):
        priced("relocation")
    work = sign(priced("relocation", decision="It suits the renewal plan"))
    assert register(build(work, 700)) == {"unpaid": "700.00"}


def test_a_book_without_the_terms_offers_no_such_work(office):
    with refused("has no relocation terms"):
        ask(office.open(**MGS_SE), "relocation")
