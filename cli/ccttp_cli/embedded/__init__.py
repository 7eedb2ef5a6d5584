"""PostgreSQL and Valkey from their wheels, for a service that needs nothing else installed."""
