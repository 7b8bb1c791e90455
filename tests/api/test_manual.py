import os
import re
import shutil
import subprocess

from common.models import Token
from orders.models import Order
from tests.api.kit import company, picture, raise_order
from tests.installation import PROJECT
from tests.office import PASSWORD
from tests.servers import lacking


def test_the_manuals_crew_day_runs_as_written(installation, site, tmp_path):
    for program in ("bash", "curl", "jq"):
        shutil.which(program) or lacking(program)
    town = company(installation)
    key = raise_order(town.boss, town.account, "field-collection", offer=True)["id"]
    (tmp_path / "meter.png").write_bytes(picture())
    blocks = re.findall(r"```bash\n(.*?)```", (PROJECT / "docs/api.md").read_text(), re.DOTALL)
    given = {"API": f"{site}/api/v1", "CREW_USER": "north", "CREW_PASSWORD": PASSWORD}
    result = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", "".join(blocks)],
        env={"PATH": os.environ["PATH"], **given},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    order = Order.objects.get(pk=key)
    assert (order.status, order.photos.count()) == ("completed", 1)
    assert town.account.payments.get().amount == 60
    assert installation.meter(town.account).reads.latest("date").value == 1187
    assert town.account.orders.filter(kind="leak").exists()
    assert not Token.objects.filter(name="Truck 1").exists()


def test_the_viewer_shows_the_schema_and_asks_nothing_of_another_host(page, site):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/docs/")
    page.get_by_text("Complete an order").click()
    page.get_by_text("Idempotency-Key", exact=False).last.wait_for()
    assert f"{site}/api/v1/schema/" in asked
    assert [url for url in asked if not url.startswith((site, "data:"))] == []
