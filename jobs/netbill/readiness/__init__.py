"""What would not bill if a month were run now, and what to ask providers for."""
