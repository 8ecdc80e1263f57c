"""Moving a library from an older format to this one."""

from pathlib import Path
from typing import TYPE_CHECKING

from pepperdb.errors import (
    LibraryDamagedError,
    LibraryError,
    NotFoundError,
)
from pepperdb.store.backup import backup
from pepperdb.store.database import Database
from pepperdb.store.revisions import alembic_config, format_error, known_revisions

if TYPE_CHECKING:
    pass


def upgrade(database: Database) -> Path | None:
    """Migrate a library, all or nothing. Return its backup, or None if there was nothing to do."""
    from alembic import command

    config = alembic_config()
    revisions = known_revisions(config)
    if database.path is None or database.revision() == revisions[0]:
        return None
    if database.revision() is None:
        raise NotFoundError.of_library(database.name)
    with database.locked():
        revision = str(database.revision())
        if revision == revisions[0]:
            return None  # The writer that we waited for has done it.
        if revision not in revisions:
            raise format_error(database.name, revision)
        copy = Path(f"{database.path}.{revision}.bak")
        while copy.exists():
            copy = Path(f"{copy}.bak")
        backup(database, copy)
        # With foreign keys on, rebuilding a table would silently delete rows that refer to it.
        database.execute("PRAGMA foreign_keys = OFF")
        config.attributes["connection"] = database.connection
        try:
            with database.transaction():
                command.upgrade(config, "head")
                if database.rows("PRAGMA foreign_key_check"):
                    raise LibraryDamagedError("rows would refer to missing ones")
        except Exception as error:
            raise LibraryError(
                f"The upgrade failed, and {database.name} is as it was: {error}"
            ) from error
        return copy
