"""Writing so that a file is either whole or absent."""

import filecmp
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cpdbench.errors import RunError

#: Parquet readers pass over names that begin with a dot.
UNFINISHED = ".cpdbench-unfinished-"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a file to write, which takes the place of `path` if all goes well and it differs."""
    draft = path.with_name(UNFINISHED + secrets.token_hex(8))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            if not (path.is_file() and filecmp.cmp(draft, path, shallow=False)):
                draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise RunError(
            f"cannot write {path}: {cause}. Finished work is kept; "
            "once that is mended, the same command carries on"
        ) from None


def write_bytes(path: Path, content: bytes, durable: bool = False) -> None:
    """`durable` survives a power cut; other files are checked on reading, or redrawn."""
    with replacing(path) as draft, draft.open("wb") as file:
        file.write(content)
        if durable:
            file.flush()
            os.fsync(file.fileno())
