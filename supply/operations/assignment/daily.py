"""What the assignment of customers brings to `daily`, in the order in which it runs."""

from supply.operations.assignment.changes import assign_customers, start_new_occupants
from supply.operations.assignment.draws import reassign_yearly
from supply.operations.assignment.retail_rate import flag_missing_offers

ASSIGNMENT_STEPS = {
    "Suppliers flagged for posting no offer": flag_missing_offers,
    "New customers put on the standard offer": start_new_occupants,
    "Customers assigned a supplier": assign_customers,
    "Customers in the yearly reassignment": reassign_yearly,
}
