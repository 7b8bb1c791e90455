from common.staff.sections import list_url, page_url
from supply.models import Challenge, Deliverer, DeviationRequest, HeatReading, ReceiptPoint
from tariffs.models import Price, Utility
from tests.orders.screens import job, job_url, words
from tests.supply.deliverers.kit import FINDINGS, TODAY, delivering, measure, plant

ROLE = "Gas quality"


def test_staff_take_a_deliverer_from_its_application_to_a_bar(office, staff):
    client = staff(ROLE)
    application = {"deliverer": "Tip <b>Gas", "address": "1 Tip Road", "location": "Gate 2"}
    page = job(client, Deliverer, "take-an-application-to-deliver-gas").send(
        code="LF-1", origin="landfill", bears_costs="on", **application
    )
    assert "The point has no meter" in page
    point = ReceiptPoint.objects.get()

    def do(slug, target=point, **values):
        return job(client, target, slug).send(**values)

    assert "is invoiced" in do("invoice-a-cost", description="Flow study", amount=4200)
    days = dict.fromkeys(("studied_on", "equipped_on", "agreement_signed_on"), "2026-02-02")
    do("record-the-interconnection", meter="R1", end_user=plant(office).number, **days)
    assert "accepted from 2026-02-02" in do("accept-gas", start="2026-02-02")
    measure(office, "2026-06-12", 9, "H2S", "ppmv")
    for target, slug in ((point, "refuse-deliveries"), (point.deliverer, "bar-for-good")):
        assert "Hydrogen Sulfide 1 1 2026-06-12" in words(job(client, target, slug).page)
    assert "Shut in LF-1" in do("refuse-deliveries", reason="Sour gas")
    assert "are resumed" in do("resume-deliveries", reason="New media")
    assert "are changed" in do("change-details", point.deliverer, phone="555-0100")
    page = do("bar-for-good", point.deliverer, reason="Sour again", understood="on")
    assert "Tip <b>Gas is barred" in page
    assert "Owes $4,200.00" in page


def test_staff_decide_limits_and_look_after_the_meter(office, staff):
    client, point = staff(ROLE), delivering(office)

    def do(slug, target=point, **values):
        return job(client, target, slug).send(**values)

    do("take-a-request-to-deviate", writing="Please", parameter="oxygen", high=2, last_day=TODAY)
    findings = {f"finding_{code}": text for code, text in FINDINGS.items()}
    page = do("grant-it", DeviationRequest.objects.get(), reason="Brief", harmless="on", **findings)
    assert "Interchangeability Weighed" in page
    assert "under 0.1" in do("agree-on-a-limit", parameter="siloxanes", high="0.1", reason="Kiln")
    assert "is added" in do("test-for-another-constituent", name="Arsenic", reason="Old tip")
    assert "ends with" in do("end-a-limit", limit=point.own_limits.latest("pk").pk, reason="None")

    do("enter-a-volume", day="2026-06-01", mcf=104)
    do("take-a-challenge-to-the-meter", grounds="Too high")
    page = do("record-the-test", Challenge.objects.get(), error_percent=4, cost=300, adjusted="on")
    assert "2026-06-01 104 100" in page
    days = {"first_day": "2026-06-01", "last_day": "2026-06-08"}
    assert "through 2029-06-08" in do("file-a-chart", filed_at="Drawer 2", **days)
    assert "(Drawer 2)" in do("send-copies-of-charts", requested_on=TODAY, **days)
    assert "must be kept" in do("discard-a-chart", chart=point.charts.get().pk)
    for model in (Deliverer, DeviationRequest, Challenge):
        assert client.get(list_url(model)).status_code == 200


def test_a_metric_heating_value_is_published_as_it_was_entered(office, staff):
    client = staff(ROLE)
    month = {"utility": Utility.objects.get(code="enbridge-union-north").pk, "day": "2026-05-31"}
    job(client, HeatReading, "record-a-heating-value").send(
        place="Gate", unit="MJ/m³", value="38.9", volume=1_000_000, **month
    )

    page = job(client, HeatReading, "publish-a-month-for-bills").send(**month)

    assert "Published 38.9 MJ/m³ as heat_value, from 2026-06-01" in page
    assert Price.objects.count() == 1
    assert "withdrawn" in job(client, HeatReading.objects.get(), "withdraw-it").send(reason="Typo")


def test_an_auditor_sees_a_deliverer_but_cannot_act_on_it(office, staff):
    client, point = staff("Auditor"), delivering(office)

    assert client.get(page_url(point.deliverer)).status_code == 200
    assert client.get(job_url(point, "refuse-deliveries")).status_code == 403
    assert client.get(job_url(point.deliverer, "bar-for-good")).status_code == 403
