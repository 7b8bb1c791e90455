"""Finding an account from a fragment of anything that a caller may know."""
