from django.urls import path

from portal.views.service import elsewhere, following, reads, stops, supply, work

_STOP = "service/stops/<int:stop_request>/"
_FOLLOWED = {"order": "orders", "agreement": "work", "web_request": "requests"}

ABOUT_AN_ACCOUNT = [
    path("service/", following.Hub.as_view(), name="service"),
    path("read/", reads.SendRead.as_view(), name="read"),
    path("move-out/", stops.Stop.as_view(), name="stop"),
    path("move/", elsewhere.Move.as_view(), name="move"),
    path("start/", elsewhere.Start.as_view(), name="start"),
    path("service/meter-test/", work.MeterTest.as_view(), name="meter_test"),
    path("service/valve/", work.Valve.as_view(), name="valve"),
    path("service/estimate/", elsewhere.CustomersEstimate.as_view(), name="own_estimate"),
    path(_STOP, following.Request.as_view(), name="stop_request"),
    path(f"{_STOP}change/", stops.ChangeStop.as_view(), name="change_stop_request"),
    path(f"{_STOP}cancel/", stops.CancelStop.as_view(), name="cancel_stop_request"),
    *(
        route
        for kind, folder in _FOLLOWED.items()
        for route in (
            path(f"service/{folder}/<int:{kind}>/", following.Request.as_view(), name=kind),
            path(
                f"service/{folder}/<int:{kind}>/cancel/",
                following.Cancel.as_view(),
                name=f"cancel_{kind}",
            ),
        )
    ),
    path("supply/", supply.Supply.as_view(), name="supply"),
    path("supply/choose/", supply.Choose.as_view(), name="choose_supply"),
    path("supply/agreement/", supply.AskForPapers.as_view(), name="supply_papers"),
    path("supply/cancel/", supply.Undo.as_view(), name="undo_supply"),
]
ABOUT_A_UTILITY = [
    path("start/", elsewhere.Apply.as_view(), name="apply"),
    path("estimate/", elsewhere.Estimate.as_view(), name="estimate"),
    path("requests/<slug:key>/", following.Follow.as_view(), name="follow"),
    path("requests/<slug:key>/cancel/", following.CancelByLink.as_view(), name="cancel_by_link"),
]
