from django.urls import path

from portal.views.payments import autopay, history, paying

ABOUT_AN_ACCOUNT = [
    path("pay/", paying.Pay.as_view(), name="pay"),
    path("payments/", history.Payments.as_view(), name="payments"),
    path("payments/<int:debit>/", history.Receipt.as_view(), name="receipt"),
    path("payments/<int:debit>/cancel/", history.Cancel.as_view(), name="cancel_payment"),
    path("banks/<int:bank_account>/remove/", history.RemoveBank.as_view(), name="remove_bank"),
    path("autopay/", autopay.Autopay.as_view(), name="autopay"),
    path("autopay/stop/", autopay.Stop.as_view(), name="stop_autopay"),
]
