"""Holds the sites whose meter data cannot be right. `screen.screened` does it; the other modules are its steps."""
