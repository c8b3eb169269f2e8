"""The sets of files that the commands write into a folder. A run holds its set, and marks it until it has finished.

Nothing heavy is imported here, so that a run has marked its folder before anything slow can be interrupted.
"""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from bladefea.errors import AnalysisError, InputError
from bladefea.files import file_sha256, read_bytes, remove_scratch, writing
from bladefea.ledger import record, recorded_hashes
from bladefea.overwriting import Witness, is_own, protect_users_files, require_folder

# The banner of the report's base.html, as a current page holds it and as one that is out of date does.
_HIDDEN_BANNER = '<p id="out-of-date" hidden>'
_SHOWN_BANNER = '<p id="out-of-date">'
_MARK_TEXT = b"These results are from an earlier run. A later run has not finished.\n"


@dataclass(frozen=True)
class FileSet:
    """Files that belong to one run. `main` is always among them, and the file `mark` says that they are out of date.

    `witness` knows those that were written without a ledger. By default, an own `main` vouches for those beside it
    that cannot show their origin.
    """

    main: str
    others: tuple[str, ...]
    mark: str
    lock: str = ".lock"
    witness: Witness | None = None

    def paths(self, folder: Path) -> list[Path]:
        return [folder / name for name in (self.main, *self.others)]

    def own(self, folder: Path, names: Iterable[str]) -> list[Path]:
        """Those of the files that bladefea wrote, and so may delete."""
        return [folder / name for name in names if is_own(folder / name, self._vouches)]

    def protect(self, folder: Path, force: bool, names: Iterable[str] | None = None) -> None:
        """Raises if a user's file is in the way of those that are to be written. By default, that is all."""
        require_folder(folder)
        outputs = self.paths(folder) if names is None else [folder / name for name in names]
        protect_users_files(outputs, force, self._vouches)

    def is_in(self, folder: Path) -> bool:
        """Whether an earlier run has left its files here, even if the user has changed them."""
        main = folder / self.main
        return main.is_file() and bool(recorded_hashes(main) or is_own(main, self._vouches))

    def _vouches(self, path: Path) -> bool:
        if self.witness:
            return self.witness(path)
        main = path.with_name(self.main)
        return path.suffix in (".vtu", ".png", ".csv") and not recorded_hashes(main) and is_own(main)


@contextmanager
def held(folder: Path, files: FileSet) -> Iterator[None]:
    """Holds the folder for one run, and marks the earlier run's files as out of date."""
    require_folder(folder)
    with ExitStack() as stack:
        with _marking(folder, files):
            (folder / files.lock).parent.mkdir(parents=True, exist_ok=True)
            try:
                stack.enter_context(FileLock(folder / files.lock, timeout=0))
            except Timeout:
                raise AnalysisError(f"{folder}: another run is writing here. Wait, or choose another folder.") from None
            mark(folder, files)
            for path in files.paths(folder):
                remove_scratch(path)
        yield


def mark_earlier_run(folder: Path, files: FileSet) -> None:
    """This comes first of all, so that a run that cannot start leaves no earlier result looking current."""
    if files.is_in(folder):
        with held(folder, files):
            pass


@contextmanager
def _marking(folder: Path, files: FileSet) -> Iterator[None]:
    """In a read-only folder the earlier result cannot be marked, so the error names it."""
    try:
        yield
    except OSError as error:
        earlier = "Its results are from an earlier run. " if (folder / files.main).exists() else ""
        raise AnalysisError(
            f"{folder}: cannot be written ({error.strerror or error}). {earlier}"
            "Close it in other programs, free some space or choose another folder."
        ) from None


def mark(folder: Path, files: FileSet) -> None:
    for path in files.paths(folder):
        if path.suffix == ".html":
            _mark_page(path)
    if files.is_in(folder):
        if (folder / files.mark).exists() and not is_own(folder / files.mark):
            raise InputError(f"{folder / files.mark} was not written by bladefea, which needs that name. Rename it.")
        with _marking(folder, files):
            (folder / files.mark).touch()
        # A full disk may have room for the name of the file, but not for its text.
        with suppress(OSError):
            (folder / files.mark).write_bytes(_MARK_TEXT)


def unmark(folder: Path, files: FileSet) -> None:
    """This comes after the new files are all in place, so that a run that is killed leaves the mark."""
    for path in files.own(folder, [files.mark]):
        with writing(path):
            path.unlink()


def _mark_page(path: Path) -> None:
    """Shows the banner of an earlier run's page, since a page is read and sent on without its folder."""
    # There may be no page, or none that can be changed.
    with suppress(InputError, AnalysisError):
        if path.is_file() and (start := read_bytes(path).find(_HIDDEN_BANNER.encode())) >= 0:
            is_recorded = bool(recorded_hashes(path)) and is_own(path)
            # The banner is changed in place and keeps its length, so this needs no room on a full disk.
            with writing(path), path.open("r+b") as page:
                page.seek(start)
                page.write(_SHOWN_BANNER.ljust(len(_HIDDEN_BANNER)).encode())
            if is_recorded:
                record(path, file_sha256(path))
