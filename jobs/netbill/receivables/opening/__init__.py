"""Opening balances: the invoices that the earlier system left unpaid, and the payments against them."""
