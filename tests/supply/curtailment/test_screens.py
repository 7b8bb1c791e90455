import html
import re

import time_machine

from common.staff.sections import list_url, page_url
from supply.models import curtailment as models
from tests.orders.kit import at
from tests.orders.screens import Form, job, job_url, words
from tests.supply.curtailment import kit

LISTED = (
    models.Curtailment,
    models.DailyRequirement,
    models.AuthorizedVolume,
    models.CurtailedUse,
    models.OverrunTermination,
)


def test_staff_take_a_curtailment_from_its_preview_to_its_lifting(office, staff):
    def do(slug, target, **values):
        return job(client, target, slug).send(**values)

    with time_machine.travel(at("2026-01-12"), tick=False) as clock:
        mill = kit.town(office)["mill"]
        client, requirements = staff("Gas supply"), models.DailyRequirement
        state = {"slug": "state-a-daily-requirement", "target": requirements, "total": 50}
        assert "more than the total" in do(**state, account="shop", boiler_fuel=51)
        assert "Total 50 Ccf" in do(**state, account="shop")
        assert "is withdrawn" in do("withdraw-it", requirements.objects.latest("pk"), reason="Slip")

        form = job(client, models.Curtailment, "preview-a-shortfall")
        page = form.send(shortfall=1700)
        assert "Large industrial boilers 1,200 1,200 Taken in full" in page
        assert "Commercial Latest use 400 0 80 20.0% 320" in page
        assert not models.Curtailment.objects.exists()
        onward = html.unescape(re.search(r'href="([^"]*shortfall=1700)"', form.answer.text)[1])
        assert "Frost <b>now" in Form(client, onward).send(reason="Frost <b>now")
        curtailment = models.Curtailment.objects.get()

        clock.move_to(at("2026-01-14"))
        assert "Unknown account 9" in do("record-a-days-use", curtailment, account="9", used=1)
        assert "680 790 110" in do("record-a-days-use", curtailment, account="mill", used=790)
        do("correct-it", models.CurtailedUse.objects.get(), used=780, reason="Misread")
        page = do("share-out-a-cost", curtailment, reference="P-7", amount=200)
        assert "$200.00 100 $200.00 $209.97" in page
        assert "P-7, $200.00" in words(job(client, curtailment, "reverse-a-cost").page)
        assert "$209.97 Reversed" in do("reverse-a-cost", curtailment, reason="Credited")
        assert "Homes must use 50.0% less" in do(
            "revise-the-shortfall", curtailment, shortfall=3650, reason="Colder"
        )
        notice = {"slug": "give-notice-of-termination", "target": curtailment, "account": mill.pk}
        assert "for 2026-01-16 on" in do(**notice, commission_address="1 Example Plaza")
        termination = models.OverrunTermination.objects.get()
        assert "allows it from 2026-01-16" in do("order-the-termination", termination)
        assert "Stayed" in do("record-the-commissions-stay", termination, reason="Case 26-1")
        assert "is lifted" in do("lift-the-stay", termination, reason="Denied")
        assert "Cancelled" in do("withdraw-the-notice", termination, reason="Wrong address")
        assert "Sent to Pat Example, Public Utilities" in do(**notice)

        viewer = staff("Dispatcher")
        for model in LISTED:
            assert viewer.get(list_url(model)).status_code == 200
            assert viewer.get(page_url(model.objects.latest("pk"))).status_code == 200
        stage = curtailment.stages.earliest("pk")
        assert "680 Ccf" in words(viewer.get(list_url(models.AuthorizedVolume, stage=stage.pk)))
        assert viewer.get(job_url(curtailment, "lift-it")).status_code == 403
        assert "The curtailment is lifted from 2026-01-14" in do(
            "lift-it", curtailment, reason="Ok"
        )
