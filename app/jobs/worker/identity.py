"""A worker's name: unique among live processes, and the same again after a restart.

DBOS resumes a name's unfinished work at launch, so a lone process that was killed takes up its
jobs at once. A name is a small file that its holder keeps locked. SQLite does the locking, which
works on every system and ends with the process.
"""

import hashlib
import secrets
import socket
import sqlite3
from contextlib import suppress

from platformdirs import user_state_path

from app.db.database import Database

_MOST_NAMES = 256
_held: list[sqlite3.Connection] = []


def claim_name(database: Database) -> str:
    """The first name for this database that no live process on this machine holds."""
    digest = hashlib.sha256(database.url.render_as_string().encode()).hexdigest()[:16]
    folder = user_state_path("freshshelf") / "workers"
    token = secrets.token_hex(6)
    with suppress(OSError):  # With no folder to write, jobs wait for the heartbeat to lapse.
        folder.mkdir(parents=True, exist_ok=True)
        for slot in range(_MOST_NAMES):
            with suppress(sqlite3.Error):
                return f"{socket.gethostname()}-{_hold(str(folder / f'{digest}-{slot}'), token)}"
    return f"{socket.gethostname()}-{token}"


def _hold(path: str, token: str) -> str:
    connection = sqlite3.connect(path, timeout=0, isolation_level=None, check_same_thread=False)
    try:
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        connection.execute("BEGIN EXCLUSIVE")
        connection.execute("CREATE TABLE IF NOT EXISTS name (token TEXT)")
        connection.execute(
            "INSERT INTO name SELECT ? WHERE NOT EXISTS (SELECT * FROM name)", [token]
        )
        connection.execute("COMMIT")
    except sqlite3.Error:
        connection.close()
        raise
    _held.append(connection)
    return str(connection.execute("SELECT token FROM name").fetchone()[0])
