"""Regulatory accounts: the revenue cap, unders and overs, and the side constraint."""
