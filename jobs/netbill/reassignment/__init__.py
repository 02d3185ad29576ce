"""Changes of tariff, under a network's policy."""
