"""A rate case that has been replayed, and waits for a second person."""

from datetime import date

from billing.operations.replays import replay_chunk, start_replay
from common.periods import add_months
from gasworks.demo.company import ACTOR, Company
from gasworks.demo.kinds import HOME
from gasworks.demo.timeline import Story
from tariffs.operations.drafts import upload_draft
from tariffs.queries import edition_in_force

_PROPOSAL = """
# An example, not a filing: more from the fixed charge, and less from each Ccf.
[[schedules.{code}]]
title = "General Service"
source = "Sheet 9, proposed (example)"
effective = {effective}
unit = "ccf"
riders = {riders}
proration = {{ method = "whole-months", longest = 45, month_days = 30 }}

[[schedules.{code}.charges]]
code = "customer"
description = "Customer charge"
per = "month"
rate = 13.50

[[schedules.{code}.charges]]
code = "distribution"
description = "Distribution"
per = "usage"
blocks = [{{ up_to = 10_000, rate = 0.14650 }}, {{ over = 10_000, rate = 0.09518 }}]
"""


def _propose_rates(company: Company) -> Story:
    yield company.today
    effective = add_months(company.today.replace(day=1), 3)
    draft = upload_draft(_proposal(effective), reason="An example rate case", actor=ACTOR)
    replay = start_replay(draft, last_date=company.today, rates_date=effective, actor=ACTOR)
    for chunk in replay.chunks.all():
        replay_chunk(chunk.pk)


def _proposal(effective: date) -> str:
    edition = edition_in_force(HOME.utility)
    assert edition
    riders = list(edition.tariff.in_force(HOME.schedule, effective).schedule.riders)
    return edition.source + _PROPOSAL.format(code=HOME.schedule, effective=effective, riders=riders)


STORIES = (_propose_rates,)
