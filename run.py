"""Runs bladefea, or its tests, from a fresh clone with only Python installed.

    python run.py check bladefea/examples/open-pc5/case.toml     (or any other bladefea command)
    python run.py test                                           (further arguments go to pytest)

The first run makes the environment .venv beside this file and installs into it.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
NOT_DONE = 3  # as bladefea's own status; 1 would mean a failed check


def step(command: "list[str]", advice: str) -> None:
    # Standard output is kept for bladefea's own, which may be JSON.
    if subprocess.call(command, stdout=sys.stderr):
        print(f"error: {advice}", file=sys.stderr)
        sys.exit(NOT_DONE)


def install(extras: str) -> None:
    """Does nothing if these extras are already installed from this pyproject.toml."""
    stamp = ENVIRONMENT / f"installed{extras}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}; this takes a few minutes, once.", file=sys.stderr, flush=True)
    step(
        [sys.executable, "-m", "venv", str(ENVIRONMENT)],
        "no environment could be made. On Debian or Ubuntu run: sudo apt-get install python3-venv",
    )
    step(
        [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", f"{ROOT}{extras}"],
        "the installation failed; pip's reason is above. Check the network and run this again.",
    )
    stamp.write_text(wanted)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        print("error: bladefea needs Python 3.11 or later.", file=sys.stderr)
        return NOT_DONE
    if arguments[:1] == ["test"]:
        install("[test]")
        pytest = [str(PYTHON), "-m", "pytest", "-n", "auto", "--maxprocesses=4", "--dist=loadfile"]
        # The tests already fill the cores.
        return subprocess.call([*pytest, *arguments[1:]], cwd=ROOT, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    install("")
    return subprocess.call([str(PYTHON), "-m", "bladefea", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
