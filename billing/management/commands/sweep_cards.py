from typing import Any

from django.utils import timezone

from billing.operations.cards.sweeping import sweep_cards
from common import commands
from common.refusals import refuse_if_any
from tariffs.queries import utilities


class Command(commands.Command):
    help = "Ask Stripe about unsettled card payments, and catch up on webhooks that were missed."
    makes_changes = True

    def handle(self, *args: Any, **options: Any) -> None:
        swept = {u: sweep_cards(u, actor=self.actor, now=timezone.now()) for u in utilities()}
        settled = sum(each.settled for each in swept.values())
        self.stdout.write(summary := f"Card payments settled: {settled}")
        if settled:
            self.log("Sweep cards", summary)
        refuse_if_any([f"{u}: {trouble}" for u, each in swept.items() for trouble in each.troubles])
