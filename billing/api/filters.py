from django_filters import rest_framework as filters


class DatedFilters(filters.FilterSet):  # type: ignore[misc]
    """For records that have an account and a date."""

    account = filters.CharFilter("account__number")
    utility = filters.CharFilter("account__utility__code")
    since = filters.DateFilter("date", "gte")
    until = filters.DateFilter("date", "lte")
