"""The secret key of an install that was not given one."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def stored_secret_key(data_dir: Path) -> str:
    """Return the key kept in the data directory, making one on first use."""
    path = data_dir / "secret_key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=data_dir) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            # Web and workers may start together. A hard link is atomic, so the first key wins,
            # whole.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
