from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget, UnfoldAdminDecimalFieldWidget

from accounts.admin.settings import OfOneUtility
from accounts.models import Route
from common.staff import fields
from common.staff.people import colleagues
from orders.models import Crew
from orders.rules.orders import WITH_A_CREW


class _CrewForm(forms.ModelForm):
    hourly_cost = fields.amount(
        "Hourly cost",
        required=False,
        help_text="For work at cost.",
        widget=UnfoldAdminDecimalFieldWidget,
    )
    members = forms.ModelMultipleChoiceField(
        colleagues(),
        required=False,
        help_text="Each needs the Crew role too, to sign in at /crew/.",
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
    )
    routes = forms.ModelMultipleChoiceField(
        Route.objects.select_related("utility"),
        required=False,
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        routes = self.fields.get("routes")
        if self.instance.pk and isinstance(routes, forms.ModelMultipleChoiceField):
            routes.queryset = self.instance.utility.routes.all()

    def clean(self) -> None:
        super().clean()
        values, crew = self.cleaned_data, self.instance
        utility = crew.utility if crew.pk else values.get("utility")
        for route in values.get("routes", ()):
            if utility and route.utility != utility:
                self.add_error("routes", f"Route {route} belongs to another utility.")
        if values.get("active"):
            self._check_members(values.get("members", User.objects.none()))
        elif crew.pk and crew.orders.filter(status__in=WITH_A_CREW).exists():
            self.add_error("active", "It still holds orders. Give them to another crew first.")

    def _check_members(self, members: QuerySet[User]) -> None:
        others = Crew.objects.filter(active=True).exclude(pk=self.instance.pk)
        # Locked, so that two forms cannot each take the same person.
        for person in members.order_by("pk").select_for_update(no_key=True):
            if other := others.filter(members=person).first():
                self.add_error("members", f"{person} is in {other}. Take them out of it first.")


@admin.register(Crew)
class CrewAdmin(OfOneUtility):
    form = _CrewForm
    fields = ("name", "utility", "hourly_cost", "active", "members", "routes")
    list_display = ("name", "utility", "people", "active")
    list_filter = ("utility", "active")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        crews: QuerySet[Crew] = super().get_queryset(request)
        return crews.prefetch_related("members")

    def people(self, crew: Crew) -> str:
        return ", ".join(sorted(person.get_username() for person in crew.members.all()))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
