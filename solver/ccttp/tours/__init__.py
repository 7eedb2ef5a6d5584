"""Short tours, with no regard to items."""
