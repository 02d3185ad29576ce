"""Arrow tables in, charge lines out. Pure NumPy: no store, no Spark, no distributor."""
