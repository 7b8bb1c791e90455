from decimal import Decimal

import pytest
import time_machine
from django.core.management import CommandError
from django.db import transaction

from accounts.models import Account, Alert
from billing.documents.notices import as_text, blocks_of
from billing.operations.charges import reverse_charge
from common.outcomes import Stored
from orders.operations.cases import give_notice
from orders.rules.orders import Ground
from supply.operations.curtailment import terminations
from supply.operations.curtailment.costs import reverse_overrun_cost
from supply.operations.curtailment.declaring import lift_curtailment
from supply.operations.curtailment.use import correct_use
from supply.queries.curtailment.requirements import preview
from supply.rules.curtailment import CostKind
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.office import by_clerk, on
from tests.orders.arrears import shut_off
from tests.orders.kit import assign, at, clerk_at, complete, fees, fresh, open_orders, refused
from tests.supply.curtailment import kit

WHY = {"reason": "So ordered."}


@pytest.fixture(autouse=True)
def _clock():
    with time_machine.travel(at("2027-03-01"), tick=False):
        yield


def last_letter(account):
    return as_text(blocks_of(account.notices.latest("pk")))


def terminate(termination, day):
    return terminations.order_termination(termination, **clerk_at(day))


def test_two_winters(office):
    town = kit.town(office)
    mill, dairy, school, shop = (town[name] for name in ("mill", "dairy", "school", "shop"))

    # The mill's boilers give 1,200. The other 500 is 20% of 600 + 900 + 600 + 400.
    first = kit.declare("2026-01-12", "2026-01-13", 1700)
    assert kit.cuts(first) == {"mill": 680, "dairy": 820, "school": 480, "shop": 320}
    assert "From Jan 13, 2026, use no more than 680 Ccf a day" in last_letter(mill)
    assert not town["glass"].notices.exists()
    used = [("mill", 13, 78), ("mill", 14, 73), ("dairy", 13, 87), ("school", 14, 58)]
    used += [("shop", 13, 32), ("shop", 14, 1), ("glass", 13, 999)]
    rows = [{"account": n, "date": f"2026-01-{d}", "used": mcf} for n, d, mcf in used]
    office.load("curtailed-use", rows, "--unit", "mcf")
    assert [r["overrun"] for r in office.export("curtailed-use") if r["overrun"] != "0"] == [
        *("100", "50", "50", "100")
    ]

    # Buildings stop at 30%, so industry gives 900 of its 1,500.
    kit.revise(first, "2026-01-14", "2026-01-15", 2400)
    assert kit.cuts(first) == {"mill": 440, "dairy": 460, "school": 420, "shop": 280}

    with refused("has no overrun on record"):
        kit.notify(first, shop, "2026-01-16")
    with refused("needs a recorded overrun"):
        give_notice(shop, Ground.CURTAILMENT, **by_clerk("2026-01-16", **WHY))
    of_mill, of_dairy = (kit.notify(first, each, "2026-01-16") for each in (mill, dairy))
    copies = of_mill.case.notice.copies.values_list("name", flat=True)
    assert list(copies) == ["Pat Example", "Public Utilities Commission of Ohio"]
    assert "You overran on 2 days, by 150 Ccf in all" in last_letter(mill)
    assert "ask it to stay the termination" in last_letter(mill)
    # Notice went out on a Friday, and the Monday is a holiday.
    with refused("allows it from 2026-01-21"):
        terminate(of_mill, "2026-01-20")
    order = terminate(of_mill, "2026-01-21")
    terminations.record_stay(of_mill, **clerk_at("2026-01-21 11:00", **WHY))
    assert fresh(order).status == "cancelled"
    with refused("stay protects it until lifted"):
        terminate(of_mill, "2026-01-22")
    terminations.lift_stay(of_mill, **by_clerk("2026-01-22", **WHY))
    shut_off(terminate(of_mill, "2026-01-23"), "2026-01-23 11:00", 50_000)
    pending = terminate(of_dairy, "2026-01-23")
    assert fresh(mill.premises).gas == "off"

    # Back to the very volumes that they overran, which entitles neither to more.
    kit.revise(first, "2026-01-26", "2026-01-26", 1700)
    assert (open_orders(mill), open_orders(dairy)) == ([], ["disconnect"])
    lift_curtailment(first, on("2026-01-28"), **clerk_at("2026-01-27", **WHY))
    assert (fresh(pending).status, open_orders(mill)) == ("cancelled", [])
    assert dairy.notices.latest("pk").copies.filter(role="commission").exists()
    with refused("lifted from 2026-01-28"):
        kit.notify(first, school, "2026-01-27")
    office.daily("2026-01-29")
    reconnection = assign(mill.orders.get(kind="reconnect"), "2026-01-29")
    complete(reconnection, "2026-01-29", 50_000, leak_test_passed=True)
    assert fresh(mill.premises).gas == "on"

    # Overruns of 150, 50 and 100. The shop's restraint on one day is no credit.
    penalty = (first, "1000", "2026-01-13", "2026-01-14", "2026-01-29")
    assert [kit.share(*penalty), kit.share(*penalty)] == [Stored.ADDED, Stored.ALREADY_THERE]
    assert [(r["account"], Decimal(r["charged"])) for r in office.export("overrun-charges")] == [
        ("mill", with_ohio_tax("500.00")),
        ("dairy", with_ohio_tax("166.67")),
        ("school", with_ohio_tax("333.33")),
    ]
    kit.read_and_bill(office, "2026-01-30", dairy=40_000, shop=21_000)
    (bill,) = office.bills(dairy)
    assert bill.amount_due == ohio_bill(40_000, months=2) + Decimal("174.98")
    assert bill.shown_postings.get(kind="fee").description.startswith(
        "Curtailment overrun (Sheet 8), Jan 13, 2026 to Jan 14, 2026. Supplier's penalty: "
        "$1,000.00 × your 50 Ccf of the 300 Ccf overrun = $166.67, plus $8.31"
    )

    # A year on, the shop counts for last January's 300 a day, and not its latest 100.
    kit.read_and_bill(office, "2026-03-01", shop=24_000)
    kit.require(office, "2026-11-01", mill=(1000, 600, 200), glass=(3000, 2000, 300, 2500))
    second = kit.declare("2027-01-11", "2027-01-12", 3100)
    floors = {"mill": 200, "dairy": 100, "glass": 2500, "school": 60, "shop": 0, None: 0}
    assert kit.cuts(second) == floors
    assert second.stages.get().uncovered == 3100 - (800 + 900 + 500 + 540 + 300 + 2 * 10)
    assert Alert.objects.filter(key__startswith="curtailment:").count() == 2
    kit.use(school, "2027-01-12", "60.5", "2027-01-13")
    kit.use(mill, "2027-01-12", 201, "2027-01-13")
    of_mill = kit.notify(second, mill, "2027-01-13")
    shut_off(terminate(of_mill, "2027-01-15"), "2027-01-15 11:00")
    kit.share(second, "100", "2027-01-12", "2027-01-12", "2027-01-15", CostKind.GAS)
    assert fees(school)[-1] == ("curtailment-overrun", with_ohio_tax("33.33"))

    # Half of the boilers' 600 + 500.
    kit.revise(second, "2027-01-19", "2027-01-19", 550)
    assert kit.cuts(second) == {"mill": 700, "glass": 2750}
    assert open_orders(mill) == ["reconnect"]
    assert "you may use gas as usual" in last_letter(school)
    with refused("is eased for account school"):
        kit.notify(second, school, "2027-01-19")
    stages = {}
    for row in office.export("curtailments"):
        left = stages.get(row["stage"], int(row["shortfall"]) - int(row["uncovered"]))
        stages[row["stage"]] = left - int(row["cut"])
    assert list(stages.values()) == [0] * 5


def test_mistakes_are_refused_or_undone(office):
    town = kit.town(office)
    mill, dairy = town["mill"], town["dairy"]
    with refused("has no plan of curtailment"):
        kit.declare("2026-01-12", "2026-01-13", 5, "enbridge-ohio")
    with refused("The first day allowed is 2026-01-12"):
        kit.declare("2026-01-12", "2026-01-11", 5)
    slip = kit.declare("2026-01-12", "2026-12-01", 5)
    with refused("Revise it instead"):
        kit.declare("2026-01-12", "2026-01-13", 5)
    lift_curtailment(slip, on("2026-01-12"), **clerk_at("2026-01-12", **WHY))

    # A revision replaces one that was dated further ahead, and a repeat writes to nobody.
    curtailment = kit.declare("2026-01-12", "2026-01-13", 100)
    kit.revise(curtailment, "2026-01-12", "2026-01-20", 3000)
    kit.revise(curtailment, "2026-01-12", "2026-01-13", 1700)
    letters = mill.notices.count()
    kit.revise(curtailment, "2026-01-12", "2026-01-14", 1700)
    assert mill.notices.count() == letters
    with refused("is not over"):
        kit.use(mill, "2026-01-20", 700, "2026-01-20")
    for account, ccf in ((mill, 700), (dairy, 830)):
        kit.use(account, "2026-01-20", ccf, "2026-01-21")
    with refused("Nobody overran"):
        kit.share(curtailment, "90", "2026-01-13", "2026-01-19", "2026-01-21")
    kit.share(curtailment, "90", "2026-01-20", "2026-01-20", "2026-01-21")
    with refused("is shared already, as $90.00"):
        kit.share(curtailment, "91", "2026-01-20", "2026-01-20", "2026-01-21")
    with refused("Reverse it first"):
        kit.use(town["shop"], "2026-01-20", 400, "2026-01-21")

    # The commission stays a termination that has been carried out.
    of_mill, of_dairy = (kit.notify(curtailment, each, "2026-01-21") for each in (mill, dairy))
    for each in (of_mill, of_dairy):
        shut_off(terminate(each, "2026-01-23"), "2026-01-23 11:00")
    stay = terminations.record_stay(of_dairy, **clerk_at("2026-01-23 14:00", **WHY))
    assert open_orders(dairy) == ["reconnect"]

    # The mill's meter was misread.
    misread, later = mill.curtailed_uses.get(), clerk_at("2026-01-26", **WHY)
    with refused("Reverse it first"):
        correct_use(misread, Decimal(670), **later)
    cost = curtailment.costs.get()
    reverse_charge(cost.charges.get(account=dairy).posting, **by_clerk("2026-01-26", **WHY))
    reverse_overrun_cost(cost, **by_clerk("2026-01-26", **WHY))
    assert office.balance(mill) == office.balance(dairy) == 0
    correct_use(misread, Decimal(670), **later)
    assert "recorded in error" in mill.orders.get(kind="reconnect").waiver
    kit.share(curtailment, "90", "2026-01-20", "2026-01-20", "2026-01-26")
    assert (office.balance(mill), office.balance(dairy)) == (0, with_ohio_tax("90.00"))

    lift_curtailment(curtailment, on("2026-01-26"), **later)
    assert fresh(stay).last_day == on("2026-01-26")
    assert open_orders(dairy) == ["reconnect"]

    with transaction.atomic():
        day = {"date": on("2026-01-20"), "used": 900, "authorized": 320, "overrun": 7}
        curtailment.uses.create(account=town["shop"], **day)
        with pytest.raises(CommandError, match="Differences: 2"):
            office.run("audit")
        transaction.set_rollback(True)


def test_history_stands_in_for_requirements_in_a_fixed_number_of_queries(
    office, django_assert_max_num_queries
):
    shops = [office.account_row(account=n, **{"class": "commercial"}) for n in ("old", "new")]
    flats = office.account_row(account="flats", **{"class": "commercial"})
    homes = [office.account_row(account=f"h{n}") for n in range(30)]
    office.load("accounts", [*shops, flats, *homes])
    Account.objects.filter(number="flats").update(has_tenants=True)
    january = {"start": "2025-01-01", "end": "2025-01-31", "unit": "mcf"}
    july = {"start": "2025-07-01", "end": "2025-07-31", "unit": "mcf", "usage": 3}
    history = [january | {"account": each["account"], "usage": 15} for each in homes]
    history += [july | {"account": number} for number in ("h0", "flats", "old")]
    office.load("usage", [*history, january | {"account": "old", "usage": 100}])
    utility = Account.objects.select_related("utility__edition").first().utility

    with django_assert_max_num_queries(12):
        proposed = preview(utility, on("2026-01-13"), 1)

    # 1,000 Ccf over 30 days, rounded up. Thirty homes use 5 a day, and the flats 1.
    assert [each.total for each in proposed.volumes] == [34, 151]
    assert proposed.unknown == ["new"]
