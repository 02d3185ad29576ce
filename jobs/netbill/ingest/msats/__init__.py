"""Reads MSATS's reports, notifications and tables, and derives standing data from all that they have said."""
