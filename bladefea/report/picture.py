"""The stress range on face and back, drawn by pyvista.

VTK can abort the interpreter where OpenGL is missing, so it draws in a child process, from the saved result.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np

from bladefea.assess.result import Result
from bladefea.errors import AnalysisError
from bladefea.files import whole_file
from bladefea.report.store import PICTURE, read_result


def write_picture(folder: Path) -> Path:
    """Draws the result that is saved in `folder`."""
    with whole_file(folder / PICTURE) as scratch:
        command = [sys.executable, "-m", __name__, str(folder), str(scratch)]
        try:
            drawn = subprocess.run(command, capture_output=True, timeout=300).returncode == 0
        except subprocess.TimeoutExpired:
            drawn = False
        if not drawn:
            raise AnalysisError(
                "No picture could be drawn, most likely for want of OpenGL; the numbers are saved. "
                "On Debian or Ubuntu run: sudo apt-get install libosmesa6"
            )
    return folder / PICTURE


def _draw(result: Result, path: Path) -> None:
    import pyvista

    pairs = result.data["stress_amplitude"]
    surface = result.to_pyvista().extract_surface(algorithm="dataset_surface")
    surface = surface.clip_scalar(
        "r/R",
        invert=False,
        value=result.data["blade"]["hub_diameter_m"] / result.data["blade"]["diameter_m"] - 1e-6,
    )
    top = 2 * max(pair["max_MPa"] for pair in pairs.values())
    forward = np.array(result.data["load_cases"]["LC3"]["force_kN"]) * [1, 1, 0]
    plotter = pyvista.Plotter(
        shape=(len(pairs), 2), off_screen=True, window_size=[1500, 700 * len(pairs)], border=False
    )
    for row, pair in enumerate(pairs):
        for column, (side, sign) in enumerate((("face", -1), ("back", 1))):
            plotter.subplot(row, column)
            bar = {"title": f"{pair} stress range, {side} [MPa]", "fmt": "%.0f", "position_x": 0.2}
            plotter.add_mesh(
                surface.copy(),
                scalars=f"{pair} stress range",
                clim=(0, top),
                scalar_bar_args=bar,
                ambient=0.5,
                diffuse=0.5,
            )
            plotter.view_vector(sign * forward, viewup=(0, 0, 1))
    plotter.screenshot(path)


if __name__ == "__main__":
    _draw(read_result(sys.argv[1]), Path(sys.argv[2]))
