"""Loads, validates and dates tariff specs."""
