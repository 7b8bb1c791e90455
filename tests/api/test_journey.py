from tests.api.kit import Caller, crew
from tests.arithmetic import ohio_bill


def test_from_application_to_final_bill_over_http(office, clock):
    office.price()
    clerk, dispatcher, north = Caller("Customer service"), Caller("Dispatcher"), crew("North")

    def visit(key, day, read=None, **work):
        clock(day)
        dispatcher.do(f"orders/{key}/schedule/", date=day, crew="North")
        (order,) = north.get("crew/orders/").json()["results"]
        reads = [{"meter": "G-1", "read": read}] if read else []
        return north.report(order, "complete", reads=reads, **work)

    def bills():
        listed = clerk.get("bills/", account=account, status="issued").json()["results"]
        return [(each["end_date"], each["total"], each["final"]) for each in listed]

    wish = {"utility": "ohio-gas", "name": "Pat Example", "address": "5 Elm Street"}
    wish |= {"customer_class": "residential", "schedule": "general-service"}
    too_soon = clerk.post("applications/", {**wish, "wanted_date": "2026-03-11"})
    assert "2026-03-13 at the earliest" in too_soon.json()["reasons"][0]
    application = clerk.do("applications/", **wish, wanted_date="2026-03-16")

    (turn_on,) = application["orders"]
    meter = {"number": "G-1", "dials": 4, "unit": "ccf", "start_read": "500"}
    work = {"new_meter": meter, "piping_inspected_by": "The county"}
    untested = visit(turn_on, "2026-03-16", **work)
    assert (untested.status_code, "leak test" in untested.text) == (422, True)
    assert visit(turn_on, "2026-03-16", **work, leak_test_passed=True).status_code == 200
    account = clerk.get(f"applications/{application['id']}/").json()["account"]

    clock("2026-04-16")
    clerk.do("reads/", meter="G-1", date="2026-04-16", read="587")
    office.bill("2026-04-16")
    first = ("2026-04-16", str(ohio_bill(87)), False)
    assert bills() == [first]
    clerk.do("payments/", account=account, date="2026-04-16", amount=first[1], reference="101")

    test = clerk.do("orders/", kind="meter-test", account=account, customer_asked=True)
    assert visit(test["id"], "2026-04-21", "595", error_percent="1.2").status_code == 200
    (charge,) = clerk.get(f"orders/{test['id']}/").json()["charges"]
    assert (charge["amount"], "first accurate test" in charge["excused"]) == (None, True)

    stop = clerk.do("stop-requests/", account=account, wanted_date="2026-05-15")
    assert visit(stop["id"], "2026-05-15", "628").status_code == 200
    office.bill("2026-05-15")
    assert bills() == [first, ("2026-05-15", str(ohio_bill(41)), True)]
    closed = clerk.get(f"accounts/{account}/").json()
    assert (closed["end_date"], closed["balance"]["total"]) == ("2026-05-15", str(ohio_bill(41)))
