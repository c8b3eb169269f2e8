"""A folder's record of the files that bladefea wrote in it: a line with the SHA-256 hash and the name of each.

Lines are only ever added, so several runs can share a folder, and a run that is killed spoils no earlier line.
"""

from contextlib import suppress
from pathlib import Path

LEDGER = ".bladefea-written"


def has_ledger(folder: Path) -> bool:
    return (folder / LEDGER).is_file()


def recorded_hashes(path: Path) -> set[str]:
    """The hash of each content that was written under this name."""
    try:
        lines = (path.parent / LEDGER).read_text(encoding="utf-8", errors="surrogateescape").split("\n")
    except (OSError, ValueError):
        return set()
    entries = (line.partition("  ") for line in lines)
    # Windows and macOS do not tell names apart by their letter case.
    return {digest for digest, _, name in entries if name.casefold() == path.name.casefold()}


def record(path: Path, digest: str) -> None:
    """Notes that bladefea wrote a content with this hash to `path`, or is about to."""
    # Without its line the file merely needs --force later, which is no reason to lose a result.
    with suppress(OSError):
        if digest not in recorded_hashes(path):
            with (path.parent / LEDGER).open("a", encoding="utf-8", errors="surrogateescape", newline="\n") as ledger:
                ledger.write(f"{digest}  {path.name}\n")
