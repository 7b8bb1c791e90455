from django.urls import path

from portal.views.arrangements import (
    budget,
    certificates,
    disputes,
    hub,
    plans,
    restoring,
    settings,
    third_parties,
)

ABOUT_AN_ACCOUNT = [
    path("help/", hub.Help.as_view(), name="help"),
    path("help/budget/", budget.Budget.as_view(), name="budget"),
    path("help/budget/leave/", budget.Leave.as_view(), name="leave_budget"),
    path("help/plan/", plans.Plan.as_view(), name="plan"),
    path("help/certificate/", certificates.Send.as_view(), name="certificate"),
    path("help/third-party/", third_parties.Name.as_view(), name="third_party"),
    path(
        "help/third-party/<int:contact>/", third_parties.Change.as_view(), name="change_third_party"
    ),
    path(
        "help/third-party/<int:contact>/remove/",
        third_parties.Remove.as_view(),
        name="remove_third_party",
    ),
    path("help/disputes/", disputes.Disputes.as_view(), name="disputes"),
    path("help/disputes/new/", disputes.Send.as_view(), name="dispute"),
    path(
        "help/disputes/<int:complaint>/withdraw/",
        disputes.Withdraw.as_view(),
        name="withdraw_dispute",
    ),
    path("restore/", restoring.Restore.as_view(), name="restore"),
    path("restore/ask/", restoring.Reconnect.as_view(), name="reconnect"),
    path("restore/order/", restoring.SeasonsOrder.as_view(), name="seasons_order"),
    path("settings/", settings.Settings.as_view(), name="settings"),
]
