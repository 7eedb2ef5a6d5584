"""How much a job's best plan leaves unserved. No earlier job leaves anything."""

from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.execute("ALTER TABLE jobs ADD unserved integer NOT NULL DEFAULT 0")
