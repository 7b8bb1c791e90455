from django.urls import path

from portal.views.home import Overview

ABOUT_AN_ACCOUNT = [
    path("pay/card/", Overview.as_view(), name="pay_by_card"),
]
