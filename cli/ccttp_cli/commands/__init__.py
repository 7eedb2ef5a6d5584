"""The commands. Each imports the library or the service when it runs, so that `--help` loads neither."""
