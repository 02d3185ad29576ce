"""Regulatory accounts: the revenue cap, unders and overs, the side constraint, and the ledger's revenue beside them."""
