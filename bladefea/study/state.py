"""The rows that a sweep has finished: a file for each, named by the digest of all its inputs."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from bladefea.errors import AnalysisError, InputError
from bladefea.files import read_text, sha256, write_text, writing
from bladefea.results.study import Row
from bladefea.study.task import Outcome

FORMAT = 1
TABLE = "sweep.csv"
CHART = "sweep.png"
STATE = "sweep-state"


@dataclass(frozen=True)
class State:
    folder: Path

    def outcome(self, digest: str) -> Outcome | None:
        """The stored outcome, or None if it is missing or damaged and so has to be worked out."""
        path = self.folder / f"{digest}.json"
        try:
            stored = json.loads(read_text(path))
            if stored["format"] <= FORMAT:
                if stored["sha256"] != _checksum(digest, stored["row"]):
                    return None
                # The first release stored no title.
                return Outcome(dict(stored["row"]), governing_title=str(stored.get("governing_title", "")))
        except (ValueError, KeyError, TypeError, RecursionError):
            return None
        raise InputError(f"{path}: format {stored['format']} is newer than this bladefea reads. Upgrade it.")

    def store(self, digest: str, outcome: Outcome) -> None:
        stored = {
            "format": FORMAT,
            "sha256": _checksum(digest, outcome.row),
            "row": outcome.row,
            "governing_title": outcome.governing_title,
        }
        write_text(self.folder / f"{digest}.json", json.dumps(stored))


def _checksum(digest: str, row: Row) -> str:
    return sha256(json.dumps([digest, row]).encode())


@contextmanager
def claimed_state(folder: Path) -> Iterator[State]:
    """Holds the folder for one sweep."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Name a folder for the results.")
    for path in (folder / TABLE, folder / CHART):
        if path.exists() and not (folder / STATE).is_dir():
            raise InputError(
                f"{path} would be overwritten, and no {STATE} folder shows that a sweep wrote it. "
                "Remove it, or choose another folder with --out."
            )
    with ExitStack() as stack:
        with writing(folder):
            (folder / STATE).mkdir(parents=True, exist_ok=True)
            try:
                stack.enter_context(FileLock(folder / STATE / ".lock", timeout=0))
            except Timeout:
                raise AnalysisError(f"{folder}: another sweep is running here. Wait, or choose another.") from None
        yield State(folder / STATE)
