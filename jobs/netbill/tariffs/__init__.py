"""A network's tariff book: its tariffs, charges, prices and time windows."""
