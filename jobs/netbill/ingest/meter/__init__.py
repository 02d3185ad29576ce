"""NEM12 and NEM13 meter data."""
