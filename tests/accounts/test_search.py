from datetime import date

import pytest

from accounts.models import Account, Customer, Installation, Meter, Premises, SearchEntry
from accounts.search.queries import best_matches, search_accounts
from accounts.search.triggers import install_triggers
from common.db.bulk import insert_rows

TOWN = (
    ("7100", "Ann Smithers", "2 Oak Road", "419.555.0177", ""),
    ("710", "Jo Goldsmith", "14 Elm Street", "+1 419 555 0142", "jo_g@example.com"),
    ("71", "Zoë O'Brien-Smith", "9 Große Straße", "(567) 555-0199", "jo.g@example.org"),
    ("B 2", "ИВАН Łoś 100% Ltd", "3 Elm Street", "2035550123", ""),
)
FINDS = {
    "71": "71,7100,710",
    "m-710": "710,7100",
    "b2": "B 2",
    "SMITH": "7100,710,71",
    "l": "B 2,710,71",
    "goldsmith, jo": "710",
    "elm smith": "710",
    "zoe obrien": "71",
    "ZOË O\N{RIGHT SINGLE QUOTATION MARK}BRIEN": "71",
    "grosse STRASSE": "71",
    "иван los": "B 2",
    "4195550142": "710",
    "(419) 555-0177": "7100",
    "+1 (567) 555 0199": "71",
    "ltd 1-203-555-0123": "B 2",
    "555-0142": "710",
    "JO.G@": "71",
    "%": "B 2",
    "o_g": "710",
    "oak\0ann": "7100",
    **dict.fromkeys(["smith nowhere", "", " - ", "\\", "x" * 60_000], ""),
}


def found(text):
    numbers = [account.number for account in best_matches(text, 10)]
    assert numbers == [each.number for each in search_accounts(Account.objects.all(), text)]
    return ",".join(numbers)


# CI runs a file's first test on PostgreSQL and the rest on SQLite, and each has its own SQL.
@pytest.mark.parametrize("turn", ["first", "second"])
def test_any_fragment_finds_its_accounts_however_they_were_written_or_changed(office, turn):
    columns = ("account", "name", "address", "phone", "email")
    rows = [office.account_row(**dict(zip(columns, each, strict=True))) for each in TOWN]
    office.load("accounts", rows)
    assert {text: found(text) for text in FINDS} == FINDS

    ann, jo = Account.objects.get(number="7100"), Account.objects.get(number="710")
    Account.objects.filter(number__in=["7100", "71"]).update(end_date=date(2026, 2, 1))
    assert (found("smith"), found("71")) == ("710,7100,71", "71,710,7100")
    Customer.objects.filter(pk=ann.customer_id).update(name="Ann Wed")
    assert (found("wed"), found("smithers")) == ("7100", "")
    Premises.objects.filter(pk=ann.premises_id).update(address="5 Ash Lane")
    assert (found("ash"), found("oak")) == ("7100", "")
    Account.objects.filter(pk=jo.pk).update(customer=ann.customer)
    assert found("wed") == "710,7100"
    Meter.objects.filter(number="M-7100").update(number="OLD9")
    assert found("old9") == "7100"

    earlier = (jo.pk, office.meter(ann).pk, date(2025, 1, 1), date(2025, 6, 1), True)
    names = ("account_id", "meter_id", "start_date", "end_date", "removed")
    insert_rows(Installation, names, [earlier])
    assert found("old9") == "710,7100"
    jo.installations.filter(removed=True).delete()
    assert found("old9") == "7100"


def test_an_upgrade_makes_entries_for_the_accounts_that_are_there(office):
    office.open(account="A1")
    SearchEntry.objects.all().delete()

    install_triggers()

    assert found("pat sample") == "A1"
