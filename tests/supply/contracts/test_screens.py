import time_machine

from common.models import Message
from common.staff.sections import list_url, page_url
from supply.models import Contract
from tests.office import RATE_20
from tests.orders.screens import job, job_url, tab, words
from tests.supply.contracts import kit

WHY = {"reason": "As agreed"}


@time_machine.travel(kit.at("2026-03-08 00:30"), tick=False)
def test_gas_supply_staff_keep_a_contract_from_signing_to_its_end(office, staff):
    client, plant = staff("Gas supply"), office.open(**kit.OWN_TRANSPORT, account="7")
    assert "Sign a service contract" in job(client, Contract, "new-contract").send(account="7")
    job(client, plant, "sign-a-service-contract").send(
        storage_entitlement=100, has_upstream="on", **{"rider:rider_c": "on"}
    )
    contract = Contract.objects.get()

    def do(slug, **values):
        return job(client, contract, slug).send(**values)

    assert "None published: bills are held" in words(client.get(page_url(contract)))
    assert "is the most" in do("agree-prices", **{"line:demand.1": "0.38"}, **WHY)
    assert "must be a number" in do("agree-prices", **{"line:demand.1": "0,38"}, **WHY)
    assert "2 2027-01-05 Contract demand, first 70,000 m³ $0.4 $0.370326 Multi-year" in do(
        "agree-prices", **{"line:demand.1": "0.38 $0.40"}, **WHY
    )
    kiln = {"meter": office.meter(plant).pk, "start_date": "2026-02-01", **WHY}
    assert "is the only meter" in do("agree-a-transition-period", demand=5000, **kiln)
    assert "until 2027-02-01" in do("agree-a-transition-period", demand=20000, **kiln)
    amend = "amend-demand-storage-or-riders"
    assert "which is only 15,000" in do(amend, start_date="2026-03-01", firm_demand=15000, **WHY)
    assert "until 2026-03-01" in do(
        "move-the-end-of-a-transition-period", end_date="2026-03-01", **WHY
    )
    assert "is amended" in do(amend, start_date="2026-03-01", firm_demand=15000, **WHY)
    assert "March 2026 1 16,000 16,000 1,000" in do("record-a-days-volume", quantity=16000)
    assert "To correct it, give a reason" in do("record-a-days-volume", quantity=1)
    assert "20 GJ was withdrawn" in do("record-a-withdrawal-from-storage", quantity=120)
    assert "March 2026 1 100 20" in do(
        "authorize-storage-overrun", start_date="2026-03-07", quantity=20, **WHY
    )
    cost = {"day": "2026-03-01", "reference": "<b>1</b>", "dawn_c1": "10.50"}
    assert "<b>1</b> $10.50" in do("pass-through-upstream-costs", **cost)
    entry = f"upstreamcharge:{contract.charges.get().pk}"
    assert "$10.50" not in do("withdraw-a-mistaken-entry", entry=entry, **WHY)
    assert "cannot end before" in do("end-or-renew", end_date="2026-03-07", **WHY)
    assert "Ended" in do("end-or-renew", end_date="2026-03-08", **WHY)

    viewer = staff("Customer service")
    assert "15,000" in tab(viewer, plant, "supply")
    assert "Ended" in words(viewer.get(list_url(Contract)))
    assert viewer.get(job_url(contract, "agree-prices")).status_code == 403


def test_an_interruption_needs_four_real_hours_and_the_customer_is_told(office, staff):
    plant = office.open(**RATE_20, email="plant@example.com")
    contract, cause = kit.sign(plant), {"cause": "A cold snap"}
    with time_machine.travel(kit.at("2026-03-08 00:30"), tick=False) as clock:
        client = staff("Gas supply")

        def give(**values):
            return job(client, contract, "give-notice-to-interrupt").send(**cause, **values)

        assert "the earliest is Sun 2026-03-08 05:30" in give(starts_at="2026-03-08T05:29")
        assert "Notice is given" in give(starts_at="2026-03-08T05:30")
        assert "overlaps" in give(starts_at="2026-03-09T05:30")
        assert (
            "From 05:30 EDT on Mar 8, 2026, take no more than 20,000 m³ a day"
            in Message.objects.get().body
        )
        assert "Notice is given" in give(
            starts_at="2026-03-08T00:30", ends_at="2026-03-08T09:00", limit=0
        )

        clock.move_to(kit.at("2026-03-10 09:00"))
        client.force_login(client.user)
        kit.load_days(
            office, "contract-volumes", plant, {"2026-03-08": 25_000, "2026-03-09": 20_500}
        )
        (alert,) = kit.open_alerts()
        assert alert.startswith("On 2026-03-09, 500 m³ was taken above")
        assert "Tue 2026-03-10 09:00" in job(client, contract, "end-an-interruption").send()
    kinds = [row["kind"] for row in office.export("notices")]
    assert kinds == ["interruption", "interruption", "resumption"]
