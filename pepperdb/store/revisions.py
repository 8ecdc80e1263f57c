"""The formats that this release knows, as Alembic lists them."""

from importlib.resources import files
from typing import TYPE_CHECKING

from pepperdb.errors import LibraryFormatError
from pepperdb.store import schema
from pepperdb.store.connection import SqliteFile

if TYPE_CHECKING:
    from alembic.config import Config


def alembic_config() -> "Config":
    """Point Alembic at the migrations in the package."""
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(files("pepperdb.migrations")).replace("%", "%%"))
    return config


def revision_of(file: SqliteFile) -> str | None:
    """Return the format of a library, or None for an empty database."""
    # One query, since another process may be creating the library.
    [(application, tables)] = file.rows(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id"
    )
    if application == schema.APPLICATION_ID:
        return str(file.value("SELECT version_num FROM alembic_version"))
    if application or tables:
        raise LibraryFormatError(
            f"{file.name} is some other program's SQLite database, not a pepperdb library."
        )
    return None


def require_known(name: str, revision: str) -> None:
    """Refuse a format that no migration starts from."""
    from alembic.script import ScriptDirectory

    scripts = ScriptDirectory.from_config(alembic_config()).walk_revisions()
    if revision not in [script.revision for script in scripts]:
        raise LibraryFormatError(
            f"{name} is in format {revision}, from a newer release of pepperdb. "
            "Install that release."
        )
