from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.db import IntegrityError, transaction

from billing.operations.charges import charge_fee
from billing.operations.rebills import rebill
from common.refusals import Refusal
from tariffs.book import read_source, shipped_paths
from tariffs.models import Edition, Utility
from tariffs.operations.books import install_book, install_shipped_books
from tests.installation import race
from tests.office import by_clerk
from tests.tariffs.kit import book, charge, rider, schedule

OHIO = read_source(shipped_paths()["ohio-gas"])
TAX = rider("tax", charge("tax", 'percent = 10, assumed = "On everything."'))


def version(rate, keys="", **options):
    gas = charge("gas", f'per = "usage", rate = {rate}')
    return schedule(gas, keys=f'riders = ["tax"]\n{keys}', **options)


FIRST = book(version("0.50"), TAX)


def editions(code="small-gas"):
    return list(Edition.objects.filter(utility__code=code).values_list("number", flat=True))


def totals(office, account):
    return [str(bill.total) for bill in office.bills(account)]


@pytest.fixture
def account(office):
    """Billed once, for 100 Ccf."""
    office.install(FIRST)
    account = office.open(utility="small-gas", schedule="small")
    office.read_and_bill(account, {"2026-02-04": 1100})
    return account


def test_loading_a_book_twice_installs_it_once(office):
    assert office.install(FIRST) == "Installed small-gas, edition 1.\n"
    assert "installed already" in office.install(FIRST.replace("\n", "\r\n"))
    assert editions() == [1]


def test_a_dry_run_installs_nothing(office):
    assert "Would install" in office.run("load", "book", office.file(FIRST), "--dry-run")
    assert not Utility.objects.filter(code="small-gas").exists()


@pytest.mark.parametrize("name", ["ohio-gas", "new-gas"])
def test_a_broken_book_changes_nothing(office, name):
    before = list(Utility.objects.values()), Edition.objects.count()
    broken = OHIO.replace('"ohio-gas"', f'"{name}"').replace("over = 10_000", "over = 11_000")
    with pytest.raises(CommandError, match=r"(?s)general-service.*gap.*transportation.*gap"):
        office.install(broken)
    assert (list(Utility.objects.values()), Edition.objects.count()) == before


def test_a_version_that_no_bill_has_used_may_change(office, account):
    office.install(FIRST + version("0.60", effective="2026-03-01"))
    office.install(FIRST + version("0.70", effective="2026-03-01"))
    office.read_and_bill(account, {"2026-03-05": 1200})
    assert totals(office, account) == ["55.00", "77.00"]
    assert [bill.edition.number for bill in office.bills(account)] == [1, 3]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("0.50", "0.51", r"schedules.small\[2020-01-01\]: .* cannot change"),
        ("Sheet 2", "Sheet 9", r"schedules.small\[2020-01-01\]: .* cannot change"),
        ("percent = 10", "percent = 11", r"riders.tax\[2020-01-01\]: .* cannot change"),
        ("due_days = 21", "due_days = 20", r"payment_terms\[2020-01-01\]: .* cannot change"),
        ("2020-01-01\nunit", "2020-01-02\nunit", "cannot be removed"),
        ("USD", "CAD", "bills have been issued in USD"),
    ],
)
def test_what_a_bill_has_used_can_never_change(office, account, old, new, cause):
    with pytest.raises(CommandError, match=cause):
        office.install(FIRST.replace(old, new))
    assert editions() == [1]


def test_a_fee_that_has_been_charged_can_never_change(office):
    charge_fee(office.open(), "bad-check", **by_clerk("2026-01-10"))
    with pytest.raises(CommandError, match=r"fees.bad-check\[2018-03-01\]"):
        office.install(OHIO.replace("amount = 20.00", "amount = 25.00"))


def test_a_used_version_may_be_given_a_last_day_and_have_its_assumption_confirmed(office, account):
    confirmed = rider("tax", charge("tax", "percent = 10"))
    office.install(book(version("0.5", "until = 2026-02-28"), confirmed))
    assert sorted(editions()) == [1, 2]


def test_a_revision_reaches_an_issued_bill_only_when_it_is_repriced(office, account):
    office.install(FIRST + version("0.40", "revision = 2"))
    rebill(office.bills(account)[0], reason="A query", **by_clerk("2026-02-10"))
    assert totals(office, account) == ["55.00"]
    rebill(office.bills(account)[0], reason="A slip", reprice=True, **by_clerk("2026-02-10"))
    assert totals(office, account) == ["44.00"]


def test_the_database_refuses_to_change_an_edition(db):
    with pytest.raises(IntegrityError, match="permanent"), transaction.atomic():
        Edition.objects.update(source="")


def test_init_twice_installs_each_shipped_book_once(installation):
    installation.run("init")
    installation.run("init")
    found = Edition.objects.values_list("utility__code", "number")
    assert sorted(found) == [(name, 1) for name in shipped_paths()]


def test_a_newer_shipped_book_replaces_an_older_one_but_not_a_utilitys_own(db):
    install_book(f"{OHIO}# An older release\n", actor="init", shipped=True)
    assert [str(each) for each in install_shipped_books(actor="init")] == ["ohio-gas, edition 3"]
    install_book(OHIO.replace("amount = 20.00", "amount = 25.00"), actor="analyst")
    assert install_shipped_books(actor="init") == []
    assert Utility.objects.get(code="ohio-gas").book.fees["bad-check"][0].amount == Decimal(25)


def test_two_loads_of_one_book_at_once_install_it_once(installation):
    results = race(*[lambda: install_book(FIRST, actor="analyst")] * 2)
    assert sorted(is_new for _, is_new in results) == [False, True]
    assert editions() == [1]


@pytest.mark.postgres
def test_a_change_that_races_the_first_bill_comes_wholly_before_it_or_is_refused(installation):
    installation.install(FIRST)
    account = installation.open(utility="small-gas", schedule="small")
    installation.read(account, {"2026-02-04": 1100})
    _, installed = race(
        lambda: installation.bill("2026-02-04"),
        lambda: install_book(FIRST.replace("0.50", "0.60"), actor="analyst"),
    )
    expected = "55.00" if isinstance(installed, Refusal) else "66.00"
    assert totals(installation, account) == [expected]
