"""The formats that this release knows, as Alembic lists them."""

from importlib.resources import files
from typing import TYPE_CHECKING

from pepperdb.errors import (
    LibraryFormatError,
)

if TYPE_CHECKING:
    from alembic.config import Config


def alembic_config() -> "Config":
    """Point Alembic at the migrations in the package."""
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(files("pepperdb.migrations")).replace("%", "%%"))
    return config


def format_error(name: str, revision: str) -> LibraryFormatError:
    """Explain a library that is not in this release's format."""
    if revision in known_revisions(alembic_config()):
        return LibraryFormatError(
            f"{name} is in the older format {revision}. Run 'pepperdb upgrade'; it keeps a backup."
        )
    return LibraryFormatError(
        f"{name} is in format {revision}, from a newer release of pepperdb. Install that release."
    )


def known_revisions(config: "Config") -> list[str]:
    """Return every format, newest first."""
    from alembic.script import ScriptDirectory

    return [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
