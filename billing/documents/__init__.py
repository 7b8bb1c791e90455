"""Bills and statements as a customer sees them, on a page or on paper."""
