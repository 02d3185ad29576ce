"""Money, periods, site keys, table definitions and errors."""
