"""The engine for tiny problems, which proves its solution optimal."""
