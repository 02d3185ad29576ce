"""Month-end: the accrual, the pack, the journal, the close and the regulatory accounts."""
