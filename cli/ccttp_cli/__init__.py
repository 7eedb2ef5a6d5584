"""The `ccttp` command."""
