"""The second calculation of a bill: one site at a time, a day at a time, in Python's own whole numbers.

It takes the tariff book as data and the store's rows as they were loaded. The choice between versions, the windows,
the clocks, the look-backs and the arithmetic are all its own, so that a fault in rating is not made twice.
"""
