"""Alembic's entry point. `ccttp_migrations.upgrade` supplies the connection and its transaction."""

from alembic import context

from ccttp_migrations import VERSION_TABLE

context.configure(connection=context.config.attributes["connection"], version_table=VERSION_TABLE)
context.run_migrations()
