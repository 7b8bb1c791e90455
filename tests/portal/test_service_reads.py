import pytest

from accounts.models import Alert, Read
from tests.arithmetic import ohio_bill
from tests.office import RATE_20
from tests.portal.kit import Visitor, at


@pytest.fixture
def account(office, time_machine):
    time_machine.move_to(at("2026-04-03"))
    office.price()
    account = office.open()
    office.read_and_bill(account, {"2026-02-04": 1100, "2026-03-04": 1200})
    return account


def sent():
    return [int(each.value) for each in Read.objects.filter(type="customer", void=False)]


def test_a_slip_is_corrected_the_same_day_until_it_is_billed(office, account):
    pat = Visitor(account)
    assert "1200, on Mar 4, 2026" in pat.open("read").text
    for bad in ("12 8x", "-5", "1280.5", "12800", "²", "1e3"):
        assert "Enter just the 4 digits" in pat.send("read", read=bad).text
    assert "next bill will use" in pat.send("read", read="1289").text
    for value in ("1298", "01 289", "1289"):
        pat.send("read", read=value)
    assert sent() == [1289]
    office.bill("2026-04-03")
    assert office.bills(account)[-1].total == ohio_bill(89)

    assert "will check this read" in pat.send("read", read="1280").text
    assert sent() == [1289]
    assert "at 1280" in Alert.objects.get().text


def test_a_doubtful_read_is_queried_and_then_waits_for_staff(office, account):
    pat = Visitor(account)
    for value, words in (("9200", "much more"), ("1190", "lower than"), ("1201", "much less")):
        assert words in pat.send("read", read=value).text
    assert "much more" in pat.send("read", read="9200", checked="1201").text
    assert not Alert.objects.exists()

    assert "much more" in pat.send("read", read="1600").text
    pat.send("read", read="1600", checked="1600")
    assert sent() == [1600]
    assert "will check this read" in pat.send("read", read="9200", checked="9200").text
    assert "one of us is checking" in pat.open("read").text
    office.bill("2026-04-03")
    assert (sent(), len(office.bills(account))) == ([], 2)

    pat.send("read", read="1292")
    assert sent() == [1292]
    assert Alert.objects.get().closed_at

    office.read(account, {"2026-04-03": 1293})
    assert "read of your meter already" in pat.send("read", read="1292").text
    assert sent() == []


def test_each_of_several_meters_is_read_and_a_rollover_is_believed(office, time_machine):
    time_machine.move_to(at("2026-01-12"))
    first = office.account_row(**RATE_20, account="P1", cycle="A", start_read=99_999_000)
    office.load("accounts", [first, first | {"meter": "M-2", "start_read": 0}])
    account = Read.objects.first().meter.installations.get().account
    one, two = (f"read_{each.meter_id}" for each in account.installations.order_by("pk"))
    plant = Visitor(account)
    assert "required" in plant.send("read", **{one: "4000"}).text
    assert "much more" in plant.send("read", **{one: "4000", two: "60000000"}).text
    assert "keep this read" in plant.send("read", **{one: "4000", two: "6000"}).text
    assert sorted(sent()) == [4000, 6000]
