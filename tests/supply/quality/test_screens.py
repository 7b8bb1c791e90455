import pytest

from common.staff.sections import list_url, page_url
from supply.admin.quality.testing import report_url
from supply.models import GasResult, ReceiptPoint
from tests import pdfs
from tests.orders.screens import Form, job_url, words
from tests.supply.quality.results_kit import report, stream


@pytest.fixture
def clerk(staff, point):
    return staff("Gas quality")


def test_a_result_is_entered_by_hand_and_voided(point, clerk):
    form = Form(clerk, job_url(point, "enter-a-result"))
    assert "cannot be converted" in form.send(parameter="Ammonia", value="10", unit="°F")
    assert "Off specification. Ammonia." in form.again().send(unit="ppmv")
    assert "10 ppmv Fail" in words(clerk.get(list_url(GasResult, point__id__exact=point.pk)))
    assert "Typed wrong" in Form(clerk, job_url(point.results.get(), "void")).send(
        reason="Typed wrong"
    )
    assert "Not fully tested" in words(clerk.get(list_url(ReceiptPoint)))


def test_a_retest_is_booked_from_what_is_due_and_a_remedy_takes_it_off_the_calendar(point, clerk):
    report(point, "2026-03-02", ("NH3", "12", "ppmv"))
    calendar = f"{list_url(ReceiptPoint)}calendar/"
    assert "booked for 2026-03-13" in Form(clerk, job_url(point, "book-a-lab-test")).send()
    assert "2026-04-02 P1 Owner of P1 Ammonia 2026-03-13" in words(clerk.get(calendar))
    Form(clerk, job_url(point, "record-a-remedy")).send(evidence="New scrubber")
    assert "2027-03-02 P1" in words(clerk.get(calendar))


def test_a_chart_has_a_table_behind_it(point, clerk):
    stream(point, ["1.2", "2.5", "1.4"])
    stream(point, ["-40"], name="CHDP", unit="F")
    page = clerk.get(page_url(point))
    assert page.text.count('class="gw-limit"') == 2
    assert "2026-03-09 1.2 2.5 1 of 3 failed" in words(page)


def test_the_report_tells_of_failures_and_never_passes_what_was_not_tested(point, clerk):
    report(point, "2026-03-02", ("NH3", "12", "ppmv"))
    text = pdfs.text(clerk.get(report_url(point)).content)
    assert "Off specification on Mar 10, 2026. Ammonia." in text
    assert "No current test" in text
    assert "Pass" not in text
    earlier = clerk.get(report_url(point), {"first": "2026-01-01", "last": "2026-03-01"})
    assert "Not fully tested on Mar 1, 2026" in pdfs.text(earlier.content)
    assert "must be a date" in words(clerk.get(report_url(point), {"last": "x"}, follow=True))


def test_other_roles_see_none_of_it(point, staff):
    cashier = staff("Cashier")
    for url in (page_url(point), report_url(point), f"{list_url(ReceiptPoint)}calendar/"):
        assert cashier.get(url).status_code == 403
