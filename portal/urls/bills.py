from django.urls import path

from portal.views.home import Home, Overview

ABOUT_AN_ACCOUNT = [
    path("bills/", Overview.as_view(), name="bills"),
    path("bills/<int:bill>/", Overview.as_view(), name="bill"),
    path("bills/<int:bill>/why/", Overview.as_view(), name="why"),
    path("notices/<int:notice>/", Overview.as_view(), name="notice"),
    path("usage/", Overview.as_view(), name="usage"),
]
ABOUT_A_UTILITY = [
    path("rates/", Home.as_view(), name="rates"),
    path("calculator/", Home.as_view(), name="calculator"),
]
