"""The folder in which a market keeps what is not in a database server."""

import os
import secrets
from pathlib import Path
from tempfile import NamedTemporaryFile


def secret_key(home: Path) -> str:
    """Made on first use, and readable only by its owner. Of two first users, one's key stands."""
    path = home / "secret-key"
    if not path.exists():
        with NamedTemporaryFile("w", dir=home) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            try:
                os.link(draft.name, path)
            except FileExistsError:
                return path.read_text()
    return path.read_text()
