"""The gate: control totals by a road of their own, judged by Great Expectations."""
