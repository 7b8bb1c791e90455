from django.urls import path

from portal.views.home import Home, Overview

ABOUT_AN_ACCOUNT = [
    path("service/", Overview.as_view(), name="service"),
    path("read/", Overview.as_view(), name="read"),
    path("move-out/", Overview.as_view(), name="stop"),
]
ABOUT_A_UTILITY = [
    path("start/", Home.as_view(), name="apply"),
]
