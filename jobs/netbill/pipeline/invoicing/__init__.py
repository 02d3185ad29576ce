"""What goes to retailers, and what an analyst does about a bill."""
