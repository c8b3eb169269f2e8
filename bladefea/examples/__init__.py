"""The example cases that `bladefea new` writes. Each has a folder of its own."""

from pathlib import Path

from bladefea.errors import InputError, suggestion
from bladefea.files import write_files
from bladefea.overwriting import protect_inputs, protect_users_files, require_folder

_HERE = Path(__file__).parent


def example_names() -> list[str]:
    return sorted(case.parent.name for case in _HERE.glob("*/case.toml"))


def write_example(name: str, folder: Path, *, force: bool = False) -> list[Path]:
    """Copies an example into `folder`, unless that would overwrite something."""
    example = example_path(name).parent
    require_folder(folder)
    sources = sorted(path for path in example.iterdir() if path.is_file())
    outputs = [folder / source.name for source in sources]
    protect_inputs(outputs, sources)
    protect_users_files(outputs, force, handed_over=True)
    return write_files({source.name: source.read_bytes() for source in sources}, folder)


def example_path(name: str = "open-pc5") -> Path:
    """The case file of an example that comes with bladefea. Its tables lie beside it.

    Args:
        name: "open-pc5", "ducted-1a", "skewed-pc7" or "propulsion-line".

    Returns:
        The path, inside the installed package. To get a copy that you can edit, run `bladefea new`.

    Example:
        >>> import bladefea
        >>> bladefea.read_case(bladefea.example_path("ducted-1a")).propeller.ducted
        True
    """
    if name not in example_names():
        raise InputError(f"'{name}' is not an example. {suggestion(str(name), example_names())}")
    return _HERE / name / "case.toml"
