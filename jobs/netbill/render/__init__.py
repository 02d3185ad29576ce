"""What every page and export shares: the HTML environment, CSV text and line columns."""
