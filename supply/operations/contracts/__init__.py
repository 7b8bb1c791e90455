"""Service contracts, from signing to each day's gas."""
