"""Opens a network's store, and finds the specs that are in force in it."""
