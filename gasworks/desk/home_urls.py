from django.apps import apps
from django.contrib import admin
from django.urls import path
from django.views.generic import RedirectView

from gasworks.desk.home import Home
from gasworks.desk.prices import MissingPrices

_APPS = {model._meta.app_label for model in apps.get_models() if admin.site.is_registered(model)}
_to_home = admin.site.admin_view(RedirectView.as_view(pattern_name="home"))

urlpatterns = [
    Home.route("", "home"),
    MissingPrices.route("missing-prices/", "missing_prices"),
    # In place of Django's index of each app's models.
    *(path(f"{label}/", _to_home) for label in sorted(_APPS)),
]
