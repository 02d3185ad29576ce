"""The queue of holds and review items that analysts work, and what is known of one site."""
