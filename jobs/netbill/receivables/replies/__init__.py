"""Reads and books the remittance and dispute files that retailers send."""
