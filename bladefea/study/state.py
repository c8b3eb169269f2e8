"""The rows that a sweep has finished: a file for each, named by the digest of all its inputs."""

import codecs
import json
from dataclasses import dataclass
from pathlib import Path

from bladefea.errors import InputError
from bladefea.files import read_text, sha256, write_text
from bladefea.ledger import recorded_hashes
from bladefea.results.folder import FileSet
from bladefea.results.study import Row
from bladefea.study.task import Outcome
from bladefea.tables.text import first_bytes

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


def _is_from_sweep(path: Path) -> bool:
    """Without a ledger, the state beside a table or a chart tells that a sweep wrote it."""
    table = path.with_name(TABLE)
    if recorded_hashes(table) or not path.with_name(STATE).is_dir() or path.name not in (TABLE, CHART):
        return False
    return first_bytes(table, 100).removeprefix(codecs.BOM_UTF8).startswith(b"case,")


SWEEP_FILES = FileSet(TABLE, (CHART,), "sweep_OUT_OF_DATE.txt", f"{STATE}/.lock", _is_from_sweep)
