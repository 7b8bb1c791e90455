from django.utils import timezone

from orders.models import FieldReport
from tests.office import PASSWORD
from tests.orders import kit
from tests.orders.screens import fitter, picture

WIDTH = 360
TARGETS = "a, button, summary, select, textarea, input:not([type=radio], [type=checkbox])"


def test_a_crew_works_an_order_on_a_small_phone_with_no_script(installation, site, page):
    account = installation.open(address="1400 Upper Sandusky and Northwestern Turnpike, Apt 12")
    fitter(kit.crew())
    order = kit.order_for(account, "leak", timezone.now())
    size = {"width": WIDTH, "height": 740}
    phone = page.context.browser.new_page(base_url=site, viewport=size, java_script_enabled=False)
    fetched = []
    phone.on("response", lambda response: fetched.append((response.url, response.status)))

    def tap(name):
        assert phone.evaluate("document.documentElement.scrollWidth") <= WIDTH
        for target in phone.locator(TARGETS).filter(visible=True).all():
            assert target.bounding_box()["height"] >= 48, target.evaluate("e => e.outerHTML")
        phone.locator("a, button").filter(has_text=name).first.click()
        phone.wait_for_load_state()

    phone.goto("/crew/")
    phone.get_by_label("Username").fill("fitter")
    phone.get_by_label("Password").fill(PASSWORD)
    for name in ("Sign in", "Leak or emergency", "Take this order", "On our way", "We are on site"):
        tap(name)
    tap("Complete")
    read = phone.get_by_label("Read of meter")
    read.fill("12000")
    phone.get_by_label("The gas was shut off").check()
    phone.get_by_text("Time", exact=True).click()
    phone.get_by_label("Hours").fill("1.5")
    phone.get_by_label("Hourly cost").fill("60")
    photo = {"name": "meter.png", "mimeType": "image/png", "buffer": picture().read()}
    phone.get_by_label("Photos").set_input_files(photo)
    tap("Complete")

    assert "The dispatcher has your report" in phone.inner_text("main")
    assert FieldReport.objects.get().work.shut_off
    tap("Complete")
    read.fill("1200")
    tap("Complete")

    assert f"Order {order.pk} is completed" in phone.inner_text("main")
    assert kit.fresh(account.premises).gas == "off"
    assert (order.costs.get().amount, order.photos.count()) == (90, 1)
    assert all(url.startswith(site) and status < 400 for url, status in fetched)
