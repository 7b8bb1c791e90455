"""This app's share of the daily round, in order. It follows billing's, which posts late charges."""

from orders.operations import collections, county_lists

COLLECTION_STEPS = {
    "Disconnection cases closed, or orders stopped": collections.review_open_cases,
    "Disconnection notices issued": collections.give_notices,
    "Winter and tenants' notices issued": collections.send_further_notices,
    "Homes listed for counties": county_lists.list_for_family_services,
    "Disconnection orders raised": collections.raise_disconnections,
}
