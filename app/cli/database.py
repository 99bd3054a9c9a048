"""Opens the database for a command, or says why it cannot."""

from collections.abc import Callable

from sqlalchemy import exc

from app.cli.display import fail
from app.settings import Settings
from app.store.database import Database
from app.store.migrate import SchemaMismatch


def open_database(settings: Settings, make_ready: Callable[[Database], None]) -> Database:
    try:
        database = Database(settings)
        make_ready(database)
    except SchemaMismatch as error:
        fail(str(error), code=1)
    except exc.DBAPIError as error:
        fail("The database cannot be opened:", *str(error.orig).splitlines(), code=1)
    except (OSError, ValueError, exc.ArgumentError) as error:
        fail(f"The database cannot be opened: {error}", code=1)
    return database
