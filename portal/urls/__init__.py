from django.urls import include, path

from portal.urls import arrangements, bills, cards, payments, service
from portal.views import access, home

_TOPICS = (bills, payments, cards, service, arrangements)

_ABOUT_AN_ACCOUNT = [
    path("", home.Overview.as_view(), name="account"),
    path("unlink/", access.Unlink.as_view(), name="unlink"),
    *(route for topic in _TOPICS for route in topic.ABOUT_AN_ACCOUNT),
]
_ABOUT_A_UTILITY = [
    path("", home.Home.as_view(), name="utility"),
    *bills.ABOUT_A_UTILITY,
    *service.ABOUT_A_UTILITY,
]

app_name = "portal"
urlpatterns = [
    path("", home.Home.as_view(), name="home"),
    path("my/", access.Accounts.as_view(), name="accounts"),
    path("my/link/", access.Link.as_view(), name="link"),
    path("my/<int:account>/", include(_ABOUT_AN_ACCOUNT)),
    path("gas/<slug:utility>/", include(_ABOUT_A_UTILITY)),
]
