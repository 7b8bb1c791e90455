from django import template

from billing.queries.cards import takes_cards

register = template.Library()
register.filter(takes_cards)
