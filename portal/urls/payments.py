from django.urls import path

from portal.views.home import Overview

ABOUT_AN_ACCOUNT = [
    path("pay/", Overview.as_view(), name="pay"),
    path("autopay/", Overview.as_view(), name="autopay"),
]
