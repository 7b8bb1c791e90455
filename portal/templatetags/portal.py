from datetime import date
from decimal import Decimal
from typing import Any

from django import template

from billing.documents import wording
from common.money import format_money
from portal.branding import first_accounts, utility_for

register = template.Library()


@register.filter
def money(amount: Decimal | None) -> str:
    return "" if amount is None else format_money(amount)


@register.filter
def day(value: date | None) -> str:
    return wording.day(value) if value else ""


@register.filter
def dialable(phone: str) -> str:
    return "".join(each for each in phone if each.isalnum() or each == "+")


@register.simple_tag(takes_context=True)
def frame(context: Any) -> dict[str, Any]:
    """What surrounds every page, those of django-allauth included."""
    request = context["request"]
    accounts = first_accounts(request)
    account = context.get("account") or (accounts[0] if len(accounts) == 1 else None)
    utility = context.get("utility") or utility_for(request)
    return {"utility": utility, "account": account, "has_several": len(accounts) > 1}
