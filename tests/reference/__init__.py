"""A second calculation of every bill: Decimal, a loop per interval, and no code from netbill.

It reads tariffs and prices from a loaded book as plain data. Windows, clocks, holidays and arithmetic are its own.
It bills sites whose data is complete, and knows nothing of holds or of versions.
"""
