"""The HTTP API. It records and reports jobs, and never runs a search."""
