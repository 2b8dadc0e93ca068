"""A study's folder, held by one run at a time, in which only cpdbench's own files are touched."""

import hashlib
import itertools
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

import filelock

from cpdbench.errors import InputError, RunError, warn
from cpdbench.store.blocks import BlockStore
from cpdbench.store.files import UNFINISHED, replacing, write_bytes
from cpdbench.store.manifest import read_manifest, write_manifest

SUMMARY = "summary.parquet"
THRESHOLDS = "thresholds.parquet"
CURVES = "curves.parquet"
OUTCOMES = "outcomes/part-0.parquet"
REPORT = "report.html"
BLOCKS = "blocks"
#: Readers look for these by name, so they cannot give way to a user's file.
_FIXED_NAMES = (SUMMARY, THRESHOLDS, CURVES, OUTCOMES)
_EDITABLE = (".tex", ".csv", ".md", ".html", ".json", ".pdf")

#: A file's bytes, or a function that writes a large one to the path given.
Content = bytes | Callable[[Path], None]


class Folder:
    """The manifest's `files` lists ours, each with the digests that it may have if unedited."""

    def __init__(self, path: Path, manifest: dict[str, Any]) -> None:
        self.path = path
        self.manifest = manifest
        self.blocks = BlockStore(path / BLOCKS)

    def note(self, **facts: Any) -> None:
        """Update the manifest; a fact of None is removed."""
        self.manifest = {k: v for k, v in (self.manifest | facts).items() if v is not None}
        write_manifest(self.path, self.manifest)

    def publish(
        self, files: Mapping[str, Content], supersedes: Callable[[str], bool]
    ) -> dict[str, Path]:
        """Write `files`, remove our earlier ones that are superseded, and say where each went."""
        ours: dict[str, list[str]] = self.manifest.get("files", {})
        places = {name: self._free_name(name, ours) for name in files}
        digests = {places[name]: [_digest(content)] for name, content in files.items()}
        stale = [name for name in ours if supersedes(name) and name not in digests]
        # Names are claimed before they are written, so that a killed run orphans no file.
        self.note(files=ours | {name: ours.get(name, []) + new for name, new in digests.items()})
        for name in [*digests, *stale]:
            self._rescue_if_edited(name, ours.get(name, []) + digests.get(name, []))
        for name, content in files.items():
            if isinstance(content, bytes):
                write_bytes(self.path / places[name], content)
            else:
                with replacing(self.path / places[name]) as draft:
                    content(draft)
        for name in filter(_is_inside, stale):
            (self.path / name).unlink(missing_ok=True)
        self.note(files={name: ours[name] for name in ours if name not in stale} | digests)
        return {name: self.path / place for name, place in places.items()}

    def _free_name(self, name: str, ours: Mapping[str, Any]) -> str:
        names = itertools.chain([name], _marked(name, "cpdbench"))
        free = next(n for n in names if n in ours or not (self.path / n).exists())
        if free != name:
            warn(f"{self.path / name} is not cpdbench's and is left alone; see {self.path / free}")
        return free

    def _rescue_if_edited(self, name: str, digests: list[str]) -> None:
        path = self.path / name
        editable = _is_inside(name) and name.endswith(_EDITABLE) and path.is_file()
        if editable and _digest(path.read_bytes()) not in digests:
            copy = next(
                self.path / n for n in _marked(name, "edited") if not (self.path / n).exists()
            )
            path.rename(copy)
            warn(f"{path} had been edited; that version is kept as {copy.name}")


@contextmanager
def hold_folder(path: Path) -> Iterator[Folder]:
    _checked_manifest(path)  # before anything is written there, the lock included
    try:
        path.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"cannot use {path} as the results folder: {error.strerror}") from None
    try:
        lock = filelock.FileLock(path / ".cpdbench.lock").acquire(blocking=False)
    except filelock.Timeout:
        raise RunError(
            f"another cpdbench run is using {path}; wait for it to end, or use another folder"
        ) from None
    with lock:
        for pattern in ("", "*/", f"{BLOCKS}/*/"):
            for draft in path.glob(f"{pattern}{UNFINISHED}*"):
                draft.unlink(missing_ok=True)
        yield Folder(path, _checked_manifest(path))


def _checked_manifest(path: Path) -> dict[str, Any]:
    manifest = read_manifest(path) or {}
    for name in _FIXED_NAMES:
        if name not in manifest.get("files", {}) and (path / name).exists():
            raise InputError(
                f"{path / name} is not listed in a cpdbench manifest, and would be overwritten; "
                "move it, or use another folder"
            )
    return manifest


def _marked(name: str, mark: str) -> Iterator[str]:
    path = PurePosixPath(name)
    for count in itertools.chain([""], itertools.count(2)):
        yield str(path.with_name(f"{path.stem}.{mark}{count}{path.suffix}"))


def _is_inside(name: str) -> bool:
    """A manifest may come from anyone, so its names are not trusted."""
    return not Path(name).anchor and ".." not in Path(name).parts


def _digest(content: Content) -> str:
    return hashlib.sha256(content).hexdigest()[:16] if isinstance(content, bytes) else ""
