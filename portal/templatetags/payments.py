from typing import Any

from django import template

from accounts.models import Account
from billing.queries.cards import takes_cards
from billing.queries.debits.standing import autopay_of, upcoming_debits

register = template.Library()
register.filter(takes_cards)


@register.simple_tag
def to_come(account: Account) -> dict[str, Any]:
    return {"debits": list(upcoming_debits(account)), "autopay": autopay_of(account)}
