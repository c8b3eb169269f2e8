"""A case with the content of its files, so that it can be run in another folder or on another machine."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bladefea.files import read_bytes

_MAX_FILE_BYTES = 2_000_000_000


def file_content(path: Path) -> bytes:
    return read_bytes(path, _MAX_FILE_BYTES)


def renamed_files(value: Any, rename: Callable[[Path], str]) -> Any:
    """`Case.given()` as TOML and JSON hold it, with each file under the name that `rename` gives."""
    if isinstance(value, dict):
        return {key: renamed_files(item, rename) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [renamed_files(item, rename) for item in value]
    return rename(value) if isinstance(value, Path) else value


def without_folders(text: str, *folders: Path) -> str:
    """A message about a file in a scratch folder, with the file's name alone."""
    for folder in folders:
        text = text.replace(f"{folder}{os.sep}", "")
    return text
