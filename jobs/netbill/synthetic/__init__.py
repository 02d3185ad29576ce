"""Synthetic networks, for the demo, the tests and the benchmarks."""

from netbill.synthetic.network import Generated, generate, priced_months

__all__ = ["Generated", "generate", "priced_months"]
