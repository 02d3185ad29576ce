"""Month-end: the pack, the journal, the accrual and the year's revenue."""
