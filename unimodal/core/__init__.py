"""What every test shares: the interface, the result, input checks and null tables."""
