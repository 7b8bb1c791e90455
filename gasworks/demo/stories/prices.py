from dataclasses import replace

from gasworks.demo.company import Company
from gasworks.demo.kinds import RATE_20_BUNDLED
from gasworks.demo.timeline import Story


def _price_not_yet_published(company: Company) -> Story:
    yield company.today
    kind = replace(RATE_20_BUNDLED, inputs=RATE_20_BUNDLED.inputs | {"rider_e": True})
    company.case("Its first bill needs a price that is missing", kind, cycle="B", months=0)


STORIES = (_price_not_yet_published,)
