"""Reading a report as a script does. The command fails unless the report ties to the ledger."""

FEBRUARY = ("--from", "2026-02-01", "--to", "2026-02-28")
MARCH = ("--from", "2026-03-01", "--to", "2026-03-31")


def report(office, slug, *options, utility="ohio-gas"):
    """The lines below the header."""
    return office.run("report", slug, "--utility", utility, *options).splitlines()[1:]
