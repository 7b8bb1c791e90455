from django.urls import path

from portal.views.home import Overview

ABOUT_AN_ACCOUNT = [
    path("help/", Overview.as_view(), name="help"),
    path("restore/", Overview.as_view(), name="restore"),
    path("settings/", Overview.as_view(), name="settings"),
]
