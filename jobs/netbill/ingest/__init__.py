"""Meter data and standing data files into the store's tables."""
