import csv
import io
import uuid
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.management import CommandError, call_command
from python_calamine import CalamineWorkbook

from billing.models import Replay
from billing.operations.rebills import rebill
from billing.operations.replays import replay_chunk, start_replay
from billing.operations.runs import start_run
from billing.queries.replays import most_affected
from billing.rules.distributions import histogram
from common.staff.sections import list_url, page_url
from tariffs.models import Draft
from tariffs.operations.drafts import upload_draft
from tests.arithmetic import cents
from tests.office import by_clerk
from tests.orders.screens import job
from tests.tariffs.kit import book, charge, schedule

YEAR_END, CASE_DAY = date(2026, 12, 31), date(2027, 7, 1)


def rates(fixed, winter, *more, effective, keys=""):
    return schedule(
        charge("fixed", f'per = "month", rate = {fixed}'),
        charge("gas", f'per = "usage", rate = {{ by = "season", cold = {winter}, warm = 0.2 }}'),
        *more,
        charge("tax", 'fraction = { input = "tax" }'),
        effective=effective,
        keys='proration = { method = "days", shortest = 25, longest = 35, month_days = 30 }\n'
        + keys,
    )


PRESENT = book(
    rates(10, "0.5", effective="2020-01-01"),
    rates(11, "0.6", effective="2026-02-20"),
    top='rate_changes = "days-of-service"\n'
    "seasons = { cold = [11, 12, 1, 2, 3], warm = [4, 5, 6, 7, 8, 9, 10] }",
    inputs='tax = { label = "Tax rate", type = "fraction", default = 0.05 }',
)
# The home's three bills, then the shop's one.
USE = [(100, 1), (200, 1), (30, Fraction(15, 30)), (1000, 1)]


def before_tax(fixed, winter):
    return [cents(months * Fraction(fixed)) + cents(ccf * Fraction(winter)) for ccf, months in USE]


def with_tax(charges, tax="0.05"):
    return [each + cents(Fraction(each) * Fraction(tax)) for each in charges]


@pytest.fixture
def year(office):
    """One bill spans a change of rates, one is prorated, and one has been rebilled."""
    office.install(PRESENT)
    small = {"utility": "small-gas", "schedule": "small"}
    home = office.open(account="HOME", **small)
    shop = office.open(account="SHOP", name="=Shop", **small, **{"class": "commercial"})
    office.read(home, {"2026-02-04": 1100, "2026-03-06": 1300, "2026-03-21": 1330})
    office.read(shop, {"2026-02-04": 2000})
    office.bill("2026-03-21")
    return home, shop


def replayed(source, rates_date, last_date=YEAR_END):
    draft = upload_draft(source, reason="A test", actor="rates")
    replay = start_replay(
        draft, last_date=last_date, rates_date=rates_date, actor="rates", chunk_size=3
    )
    for chunk in [*replay.chunks.all()] * 2:
        replay_chunk(chunk.pk)
    return replay


def column(replay, name):
    order = ("bill__account_number", "bill__start_date")
    return list(replay.bills.order_by(*order).values_list(name, flat=True))


def test_the_unchanged_book_changes_no_bill_and_a_correction_only_those_of_its_days(office, year):
    own_dates, fixed_day = replayed(PRESENT, None), replayed(PRESENT, CASE_DAY)
    billed = column(own_dates, "bill__total")
    assert billed == column(own_dates, "present") == column(own_dates, "proposed")
    assert column(fixed_day, "present") == column(fixed_day, "proposed") != billed

    corrected = PRESENT + rates(10, "0.4", effective="2020-01-01", keys="revision = 2")
    first, spanning, last, shop = column(replayed(corrected, None), "proposed")
    assert [first, shop] == with_tax(before_tax(10, "0.4"))[::3]
    # 16 of the 30 days, and so of the 200 Ccf, came before the change: 42.67 and not 53.33.
    assert (billed[1] - spanning, last) == (Decimal("10.66") + Decimal("0.53"), billed[2])

    office.install(corrected)
    rebill(office.bills(year[1])[0], reason="Wrong rate", reprice=True, **by_clerk("2027-02-01"))
    after = replayed(corrected, None)
    assert column(after, "bill__total") == [*billed[:3], shop]
    assert column(after, "present") == column(after, "proposed") == [first, spanning, last, shop]


def test_last_years_use_is_priced_at_rates_to_come_on_screen_and_in_files(year, staff):
    source = PRESENT + rates(20, "0.55", effective=CASE_DAY)
    draft, analyst = upload_draft(source, reason="Case 7", actor="rates"), staff("Rates")
    url = f"{list_url(Draft)}{draft.pk}/do/replay/"
    values = {"token": uuid.uuid4(), "last_date": YEAR_END, "rates_date": CASE_DAY}
    page = analyst.post(url, values, follow=True).text
    replay = Replay.objects.get()

    present, proposed = before_tax(11, "0.6"), before_tax(20, "0.55")
    assert column(replay, "present") == with_tax(present)
    assert column(replay, "proposed") == with_tax(proposed)
    assert f"-${sum(present) - sum(proposed)}" in page
    assert "/admin/accounts/account/" not in page
    leaders = {key: [each.number for each in found] for key, found in most_affected(replay).items()}
    assert (leaders[1, "change"], leaders[-1, "percent"]) == (["HOME"], ["SHOP"])

    def download(name):
        return analyst.get(f"{list_url(Replay)}{replay.pk}/download/{name}/").getvalue()

    def table(name):
        return list(csv.DictReader(io.StringIO(download(name).decode("utf-8-sig"))))

    homes = {row["Category"]: row for row in table("revenue") if row["Class"] == "residential"}
    assert Decimal(homes["delivery"]["Proposed"]) == sum(proposed[:3])
    assert sum(Decimal(row["As billed"]) for row in table("revenue")) == sum(
        column(replay, "bill__total")
    )
    typical = {(row["Season"], row["Usage"]): row for row in table("typical-bills")}
    assert [
        [typical[season, "100"][name] for name in ("Present bill", "Proposed bill", "Percent")]
        for season in ("cold", "warm")
    ] == [["74.55", "78.75", "5.63"], ["32.55", "42.00", "29.03"]]
    assert "Tax rate: 0.05" in typical["cold", "100"]["Basis"]
    assert (table("customers")[1]["Name"], len(table("bills"))) == ("'=Shop", 4)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(download("workbook")))
    assert len(workbook.get_sheet_by_name("Typical bills").to_python()) == len(typical) + 1
    assert staff("Cashier").get(page_url(replay)).status_code == 403

    values |= {"token": uuid.uuid4(), "last_date": "2027-03-21"}
    assert "has no bills from 2026-03-22" in analyst.post(url, values).text


def test_bills_that_a_draft_cannot_price_are_listed_and_a_changed_default_is_a_change(year, staff):
    demand = charge("peak", 'per = "peak", rate = 1, when = { class = "commercial" }')
    source = PRESENT.replace("0.05", "0.07") + rates(11, "0.6", demand, effective=CASE_DAY)
    replay, analyst = replayed(source, CASE_DAY), staff("Rates")
    assert column(replay, "proposed") == [*with_tax(before_tax(11, "0.6"), "0.07")[:3], None]
    page = analyst.get(page_url(replay)).text
    assert "could not be priced: 1, billed at $535.50" in page
    assert "At proposed rates: Schedule small needs the input peak" in page

    removed = replayed(PRESENT.replace("schedules.small", "schedules.other"), CASE_DAY)
    assert "could not be priced: 4" in analyst.get(page_url(removed)).text

    waiting = start_replay(replay.draft, last_date=YEAR_END, rates_date=None, actor="rates")
    assert "0 of 4 bills" in analyst.get(page_url(waiting)).text
    url = f"{list_url(Replay)}{waiting.pk}/do/resume/"
    assert "for other days" in analyst.post(url, {"token": uuid.uuid4()}, follow=True).text


def test_with_no_workers_a_request_does_a_slice_and_a_command_the_rest(
    office, year, staff, monkeypatch
):
    monkeypatch.setattr("billing.admin.chunked._SECONDS_IN_A_REQUEST", 0)
    draft = upload_draft(PRESENT, reason="A test", actor="rates")
    replay = start_replay(draft, last_date=YEAR_END, rates_date=None, actor="rates", chunk_size=1)
    run = start_run(YEAR_END, actor="clerk", chunk_size=1)
    client = staff("Administrator")

    for kind, work, done in (("replay", replay, "1 of 4 bills"), ("run", run, "1 of 2 accounts")):
        page = job(client, work, "resume").send()
        assert done in page
        assert f"gasworks resume {kind} {work.pk}" in page
        call_command("resume", kind, work.pk)
        assert not work.chunks.filter(finished_at=None).exists()
    assert column(replay, "proposed") == column(replay, "bill__total")
    with pytest.raises(CommandError, match="There is no replay"):
        call_command("resume", "replay", 10**30)


def test_a_histogram_keeps_no_change_apart_and_gathers_outliers():
    counts = {"-900": 1, "-1": 10, "0": 7, "0.01": 20, "2": 30, "2.01": 5, "11": 30, "5000": 2}
    assert histogram({Decimal(value): count for value, count in counts.items()}) == [
        *[(None, -2, 1), (-2, 0, 10), (0, 0, 7), (0, 2, 50), (2, 4, 5)],
        *[(4, 6, 0), (6, 8, 0), (8, 10, 0), (10, 12, 30), (12, None, 2)],
    ]
