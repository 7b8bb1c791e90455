"""Counties, and the lists that they are owed."""

from collections.abc import Iterator

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, reverse

from accounts.admin.settings import OfOneUtility
from accounts.models import Account
from common.paper import letters_pdf
from common.paper.responses import pdf_response
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Details, Grid, Section, anchor
from orders.documents.county_lists import county_list
from orders.models import County, Listing
from orders.queries.county_lists import whole_list


class _CountyForm(forms.ModelForm):
    def clean(self) -> None:
        """Premises are matched to a county in any case, so two may not differ by case alone."""
        super().clean()
        county, name = self.instance, self.cleaned_data.get("name")
        utility = county.utility if county.pk else self.cleaned_data.get("utility")
        if name and utility and utility.counties.filter(name__iexact=name).exclude(pk=county.pk):
            self.add_error("name", f"{utility.name} has that county already.")


@admin.register(County)
class CountyAdmin(OfOneUtility):
    form = _CountyForm
    list_display = ("name", "utility", "welfare_email", "services_email")
    ordering = ("name",)


def _pdf_url(entry: Listing) -> str:
    return reverse("admin:orders_listing_pdf", args=[entry.pk])


@admin.register(Listing)
class ListingAdmin(RecordAdmin):
    list_display = ("date", "county", "kind", "account", "pdf")
    list_filter = ("kind", "county", "case__account__utility")
    list_select_related = ("case__account__customer",)
    date_hierarchy = "date"
    ordering = ("-date", "county", "kind", "pk")
    search_fields = ("case__account__number__exact", "case__account__customer__name")
    search_help_text = "An account's number, or a name"

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/pdf/", self.pdf_view, "pdf"), *super().get_urls()]

    def account(self, entry: Listing) -> Account:
        return entry.case.account

    @admin.display(description="That day's list")
    def pdf(self, entry: Listing) -> str:
        return anchor(_pdf_url(entry), "PDF")

    def links(self, request: HttpRequest, record: Listing) -> Links:
        return {"PDF of this list": _pdf_url(record)}

    def sections(self, request: HttpRequest, record: Listing) -> Iterator[Section]:
        county = record.county or "None is named on the premises"
        yield Details(record.get_kind_display(), {"County": county, "Date": record.date})
        cases = [entry.case for entry in whole_list(record)]
        yield Grid(
            "On this list",
            ("Account", "Address", "Case"),
            [(case.account, case.account.premises.address, case) for case in cases],
        )

    def pdf_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        entry = self.visible_record(request, object_id)
        letter = county_list(list(whole_list(entry)))
        return pdf_response(f"{entry.kind}-list-{entry.date}.pdf", letters_pdf([letter]))
