from django.contrib import admin
from django.urls import path

from gasworks.first_day import views

_for_staff = admin.site.admin_view

urlpatterns = [
    views.Guide.route("", "first_day"),
    views.Trial.route("try/<slug:utility>/", "first_day_trial"),
    views.Audit.route("audit/", "first_day_audit"),
    path("book.toml", _for_staff(views.starter_book), name="starter_book"),
    path(
        "templates/<slug:kind>.<slug:extension>",
        _for_staff(views.table_template),
        name="table_template",
    ),
]
