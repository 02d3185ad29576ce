"""Documents derived from the ledger."""
