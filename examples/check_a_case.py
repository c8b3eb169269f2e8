"""The main job from Python."""

from pathlib import Path

import bladefea

case = bladefea.read_case(Path(bladefea.__file__).parent / "examples" / "open-pc5" / "case.toml")
result = bladefea.check(case, only="blade")
print(result.verdict, result.governing.id, "at", result.governing.at)

grid = result.to_pyvista()  # grid.plot(scalars="LC1-LC3 stress range") opens a window
print(f"{grid['LC1-LC3 stress range'][grid['assessed'] == 1].max():.0f} MPa")
