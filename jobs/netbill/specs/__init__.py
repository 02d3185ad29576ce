"""Reads, checks and describes tariff specs, and builds a tariff book from them."""
