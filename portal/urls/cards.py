from django.urls import path

from portal.views.cards import CardResult, PayByCard

ABOUT_AN_ACCOUNT = [
    path("pay/card/", PayByCard.as_view(), name="pay_by_card"),
    path("pay/card/<int:card_attempt>/", CardResult.as_view(), name="card_payment"),
]
