"""What should be billed, less what has been: entries, waivers and invoices."""
