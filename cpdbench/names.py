"""Users' text in places that would otherwise interpret it."""

import hashlib
import re

_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def file_stem(label: str) -> str:
    """A name for one file on any system. A label that had to change gets a short digest."""
    stem = re.sub(r"[^\w.-]+", "_", label).strip("._-")[:60]
    if stem and stem == label and not _WINDOWS_DEVICES.fullmatch(stem):
        return stem
    mark = hashlib.sha256(label.encode(errors="replace")).hexdigest()[:6]
    return f"{stem.replace('.', '_')}-{mark}".lstrip("-")


def csv_text(cell: object) -> object:
    """Keep a spreadsheet from reading text as a formula, by its own mark for text."""
    if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")):
        return f"'{cell}"
    return cell
