"""The crews' pages, for a phone."""
