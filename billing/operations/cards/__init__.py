"""Card payments. Each call to Stripe falls between two transactions, never inside one."""
