"""Price lists, quotes and simulations."""
