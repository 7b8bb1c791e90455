from django.contrib.admin.views.main import ORDER_VAR
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.models import Account
from accounts.search.queries import search_accounts


class SearchesAccounts:
    """Gives the accounts list, and any autocomplete field, the search box's query."""

    search_fields = ("search_entry__words",)
    search_help_text = "Number, name, address, phone, e-mail or meter"

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Account], search_term: str
    ) -> tuple[QuerySet[Account], bool]:
        found = search_accounts(queryset, search_term) if search_term.strip() else queryset
        if ORDER_VAR in request.GET:
            found = found.order_by(*queryset.query.order_by)
        return found, False
