"""manifest.json: what a folder holds, and in which format."""

import json
from pathlib import Path
from typing import Any

from cpdbench.errors import InputError
from cpdbench.store.files import write_bytes

FORMAT_VERSION = 1
MANIFEST = "manifest.json"


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """None where there is none. One that is foreign, damaged or too new is refused."""
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return None
    except ValueError:
        manifest = None
    version = manifest.get("format_version") if isinstance(manifest, dict) else None
    if not isinstance(version, int):
        raise InputError(f"{path} is damaged or not cpdbench's; move it, or use another folder")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{folder} has format version {version}, written by a newer cpdbench; this one reads "
            f"up to version {FORMAT_VERSION}. Upgrade cpdbench, or use another folder"
        )
    return manifest


def write_manifest(folder: Path, manifest: dict[str, Any]) -> None:
    text = json.dumps({"format_version": FORMAT_VERSION, **manifest}, indent=1)
    write_bytes(folder / MANIFEST, f"{text}\n".encode(), durable=True)
