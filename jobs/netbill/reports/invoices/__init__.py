"""The three files of an invoice: its lines as CSV, the market's statement of charges, and a printable page."""
