"""What retailers owe, pay and dispute."""
