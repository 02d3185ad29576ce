"""Synthetic networks, for the demo, the tests and the benchmarks."""

from netbill.synthetic.network import Generated, era_for, generate, priced_months

__all__ = ["Generated", "era_for", "generate", "priced_months"]
