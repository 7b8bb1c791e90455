"""The API's routes, and the scopes that a token can be given."""

from django.urls import path, re_path

from accounts.api import reads
from billing.api import accounts, bills, payments
from common.api import errors, logins, manual
from orders.api import applications, crew, dispatch, findings, photos, routes
from supply.api import readings


def grantable_scopes() -> dict[str, str]:
    """Any string can be a scope, so one may be made for each row of a table."""
    return {
        "accounts:read": "See accounts and their balances",
        "bills:read": "See bills and their PDFs",
        "reads:read": "See meter reads",
        "reads:write": "Add meter reads",
        "payments:read": "See payments",
        "payments:write": "Post payments",
        "orders:read": "See service orders and their photos",
        "orders:write": "Start and stop service; raise, assign and cancel orders",
        "crew:read": "See a crew's own orders and routes",
        "crew:write": "Report a crew's work",
        **readings.scopes(),
    }


app_name = "api"
urlpatterns = [
    path("", logins.Caller.as_view()),
    path("schema/", manual.SchemaFile.as_view(), name="schema"),
    path("docs/", manual.Viewer.as_view(url_name="api:schema")),
    path("login/", logins.LogIn.as_view()),
    path("logout/", logins.LogOut.as_view()),
    path("logout/all/", logins.LogOutEverywhere.as_view()),
    path("accounts/", accounts.Accounts.as_view()),
    path("accounts/<path:number>/", accounts.OneAccount.as_view()),
    path("bills/", bills.Bills.as_view()),
    path("bills/<int:id>/", bills.OneBill.as_view()),
    path("bills/<int:id>/pdf/", bills.BillPdf.as_view()),
    path("reads/", reads.Reads.as_view()),
    path("reads/batch/", reads.ReadBatch.as_view()),
    path("payments/", payments.Payments.as_view()),
    path("applications/", applications.Applications.as_view()),
    path("applications/<int:id>/", applications.OneApplication.as_view()),
    path("stop-requests/", applications.StopRequests.as_view()),
    path("orders/", dispatch.Orders.as_view()),
    path("orders/<int:id>/", dispatch.OneOrder.as_view()),
    path("orders/<int:id>/schedule/", dispatch.ScheduleOrder.as_view()),
    path("orders/<int:id>/cancel/", dispatch.CancelOrder.as_view()),
    path("orders/<int:id>/photos/<int:photo>/", photos.OrderPhoto.as_view()),
    path("crew/orders/", crew.CrewOrders.as_view()),
    path("crew/changes/", crew.CrewChanges.as_view()),
    path("crew/orders/<int:id>/", crew.CrewOrder.as_view()),
    path("crew/orders/<int:id>/claim/", crew.Claim.as_view()),
    path("crew/orders/<int:id>/move/", crew.Move.as_view()),
    path("crew/orders/<int:id>/go-ahead/", crew.AskForGoAhead.as_view()),
    path("crew/orders/<int:id>/complete/", crew.Complete.as_view()),
    path("crew/orders/<int:id>/payments/", crew.DoorPayment.as_view()),
    path("crew/orders/<int:id>/photos/", photos.NewPhoto.as_view()),
    path("crew/orders/<int:id>/photos/<int:photo>/", photos.CrewPhoto.as_view()),
    path("crew/findings/", findings.Findings.as_view()),
    path("crew/routes/", routes.Routes.as_view()),
    path("crew/routes/<int:id>/", routes.OneRoute.as_view()),
    path("crew/routes/<int:id>/reads/", routes.RouteReads.as_view()),
    path("receipt-points/<path:code>/readings/", readings.AnalyserReadings.as_view()),
    re_path("", errors.unknown_route),
]
