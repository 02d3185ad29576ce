"""The back-billing limit, worked out a second time: its dates, what it forbids, and whose days rose."""
