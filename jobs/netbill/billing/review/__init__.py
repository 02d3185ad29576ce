"""The sites worth a look before a draft is issued, or after. None of them stops a bill."""
