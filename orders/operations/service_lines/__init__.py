"""Work at the applicant's cost: service lines, excess flow valves and special service."""
