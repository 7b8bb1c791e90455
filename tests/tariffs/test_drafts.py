import uuid
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from common.staff.sections import list_url, page_url
from tariffs.book import parse_book, shipped_paths
from tariffs.models import Draft, Edition, Utility
from tariffs.rules.changes import dated_changes, day_to_price_on, undated_changes
from tests.tariffs.kit import book, charge, schedule


def monthly(rate, **dating):
    return schedule(charge("fixed", f'per = "month", rate = {rate}'), **dating)


PRESENT = book(monthly(10))
RAISED = PRESENT + monthly(12, effective="2027-01-01")


def upload(client, content):
    file = SimpleUploadedFile("sent.toml", content if type(content) is bytes else content.encode())
    values = {"token": uuid.uuid4(), "file": file, "reason": "<b>Case 7</b>"}
    return client.post(f"{list_url(Draft)}do/upload-a-draft/", values, follow=True).text


def decide(client, job, draft=None):
    url = f"{list_url(Draft)}{(draft or Draft.objects.latest('pk')).pk}/do/{job}/"
    return client.post(url, {"token": uuid.uuid4(), "reason": "Ordered"}, follow=True)


def in_force():
    return Utility.objects.get(code="small-gas").edition


def test_a_book_with_mistakes_is_not_kept_and_a_first_book_needs_one_person(db, staff):
    analyst = staff("Rates")
    assert "sent.toml is not text" in upload(analyst, b"\xff\xfe\x00")
    refusal = upload(analyst, 'name = "x"')
    assert "title: is missing" in refusal
    assert "currency: is missing" in refusal
    assert not Draft.objects.exists()

    assert "&lt;b&gt;Case 7" in upload(analyst, PRESENT)
    assert not Utility.objects.filter(code="small-gas").exists()
    assert "In force as small-gas, edition 1" in decide(analyst, "put-into-force").text
    upload(analyst, RAISED)
    assert "In force as small-gas, edition 2" in decide(analyst, "put-into-force").text


def test_once_there_are_bills_a_second_person_puts_a_sound_and_current_draft_into_force(
    office, staff
):
    office.install(PRESENT)
    office.read_and_bill(office.open(utility="small-gas", schedule="small"), {"2026-02-04": 1100})
    author, checker = staff("Rates", "author"), staff("Rates", "checker")
    author.user.is_superuser = True
    author.user.save()

    assert "a bill has used this version" in upload(author, book(monthly(11)))
    assert "a bill has used this version" in decide(checker, "put-into-force").text
    upload(author, RAISED + "# Withdrawn")
    decide(author, "withdraw")
    assert "no longer does" in decide(checker, "put-into-force").text
    upload(author, RAISED + "# Overtaken")
    overtaken = Draft.objects.latest("pk")
    page = upload(author, RAISED)
    assert all(each in page for each in ("$10.00 per month", "$12.00 per month", "+20.0%"))
    assert "a second person must" in decide(author, "put-into-force").text
    assert decide(staff("Auditor"), "put-into-force").status_code == 403
    assert in_force().source == PRESENT

    assert "edition 2 by checker: Ordered" in decide(checker, "put-into-force").text
    assert "has changed since" in decide(checker, "put-into-force", overtaken).text
    assert (in_force().source, in_force().installed_by) == (RAISED, "checker")


def test_a_book_is_browsed_as_of_any_date_and_downloaded(office, staff):
    office.install(RAISED)
    client, url = staff("Customer service"), f"{list_url(Edition)}{in_force().pk}"
    assert f"{url}/browse/" in client.get(page_url(in_force())).text
    for day, shown in {
        "2026-12-31": "$10.00",
        "2027-01-01": "$12.00",
        "2020-01-01": "<dt>Due days</dt><dd>21</dd>",
        "2019-12-31": "No schedule is in force",
        "2026-02-30": "Enter a valid date",
    }.items():
        assert shown in client.get(f"{url}/browse/", {"date": day}).text
    assert client.get(f"{url}/file/").getvalue().decode() == RAISED


def test_changes_to_rates_fees_terms_and_the_calendar_are_told_in_words():
    source = shipped_paths()["ohio-gas"].read_text("utf-8")
    edited = source.replace("0.09518", "0.1").replace("notice_hours = 72", "notice_hours = 48")
    edited = edited.replace("opens = 08:00:00", "opens = 07:30:00")
    edited += '[[fees.new]]\ndescription = "New"\nsource = "S"\neffective = 2027-01-01\namount = 5'
    books = parse_book(source), parse_book(edited)

    assert [
        (str(each.first), each.source, *row[:3])
        for each in dated_changes(*books)
        for row in each.differences
    ] == [
        ("2018-03-01", "Sheet 3", "Notice hours", "72", "48"),
        ("2020-08-13", "Sheet 9", "Distribution, block 2", "$0.09518 per Ccf", "$0.10 per Ccf"),
        ("2020-08-13", "Sheet 10", "Transportation, block 2", "$0.09518 per Ccf", "$0.10 per Ccf"),
        ("2027-01-01", "S", "The whole of it", "Not in force", "In force"),
        ("2027-01-01", "S", "Amount", "None", "$5.00"),
    ]
    assert undated_changes(*books) == [("Calendar, opens", "08:00", "07:30", None)]


@pytest.mark.parametrize(
    ("draft", "day"),
    [
        (PRESENT, None),
        (RAISED + monthly(14, effective="2028-01-01"), date(2027, 1, 1)),
        (book(monthly(10, keys="until = 2026-08-31")), date(2026, 9, 1)),
        (PRESENT + monthly(12, effective="2026-05-01"), date(2026, 6, 1)),
        (PRESENT + monthly(9, keys="revision = 2"), None),
    ],
    ids=["unchanged", "two steps", "ended", "begun", "corrected"],
)
def test_a_rate_case_is_priced_as_of_its_first_day_and_a_correction_on_each_bills_own(draft, day):
    changes = dated_changes(parse_book(PRESENT), parse_book(draft))
    assert day_to_price_on(changes, today=date(2026, 6, 1)) == day
