"""What runs in a child process, since VTK can abort the interpreter where OpenGL is missing.

The child runs this file as a script and imports nothing of bladefea, so that it starts quickly.
"""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import Literal

TIMEOUT_S = 300
GET_OPENGL = "On Debian or Ubuntu run: sudo apt-get install libosmesa6 libgl1. On Windows, update the graphics driver."
SCENE = "scene.npz"
PIXELS = "pixels.npy"


def start(*arguments: str) -> "subprocess.Popen[bytes]":
    # -P keeps this package's modules from hiding others of the same name.
    command = [sys.executable, "-P", __file__, *arguments]
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)


def finish(child: "subprocess.Popen[bytes]") -> bytes | None:
    """What the child printed, or None if it failed."""
    with child:
        try:
            printed = child.communicate(timeout=TIMEOUT_S)[0]
        except subprocess.TimeoutExpired:
            return None
        finally:
            child.kill()
    return printed if child.returncode == 0 else None


def opengl() -> Literal["window", "off screen"] | None:
    """Whether VTK can open a window here, or can only draw off screen. It is None if VTK cannot draw at all."""
    return _opengl(tuple(item for item in os.environ.items() if item[0].startswith(("DISPLAY", "VTK_", "LD_"))))


@cache
def _opengl(environment: object) -> Literal["window", "off screen"] | None:
    """`environment` is only the key of the cache, so that another display or driver is tested afresh."""
    printed = finish(start())
    if printed is None:
        return None
    return "off screen" if b"vtkOSOpenGL" in printed or b"vtkEGL" in printed else "window"


def _try_opengl() -> None:
    import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (it registers the kinds of window)
    from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow

    window = vtkRenderWindow()
    window.AddRenderer(vtkRenderer())
    window.SetOffScreenRendering(True)
    window.SetSize(8, 8)
    window.Render()
    if not window.SupportsOpenGL():
        sys.exit(1)
    print(window.GetClassName())


def _draw(folder: Path) -> None:
    """Draws the scene that picture.py saved. Its x and y are in pixels, and z points at the eye."""
    import numpy as np
    import pyvista

    with np.load(folder / SCENE) as stored:
        scene = dict(stored)
    width, height = scene["size"].tolist()
    points = scene["points"]
    plotter = pyvista.Plotter(off_screen=True, notebook=False, window_size=[width, height], lighting="none")
    plotter.background_color = pyvista.Color(scene["background"].item())
    plotter.add_mesh(
        pyvista.PolyData.from_regular_faces(points, scene["triangles"]),
        scalars=scene["values"],
        cmap=scene["colour_map"].item(),
        n_colors=int(scene["bands"]),
        clim=scene["limits"].tolist(),
        lighting=False,
        show_edges=False,
        show_scalar_bar=False,
    )
    root = pyvista.PolyData.from_regular_faces(points, scene["root_triangles"])
    plotter.add_mesh(root, color=scene["root_colour"].item(), lighting=False)
    plotter.camera_position = [
        (width / 2, height / 2, points[:, 2].max() + height),
        (width / 2, height / 2, 0),
        (0, 1, 0),
    ]
    plotter.camera.enable_parallel_projection()
    plotter.camera.parallel_scale = height / 2
    plotter.renderer.reset_camera_clipping_range()
    pixels = plotter.screenshot(return_img=True)
    # A driver that is too old draws nothing, and says so only in a warning.
    if pixels is None or pixels.shape != (height, width, 3) or pixels.min() == pixels.max():
        sys.exit(1)
    np.save(folder / PIXELS, pixels)


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        # VTK is expected to abort where OpenGL is missing, and that should leave no core file behind.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.argv[1:]:
        _draw(Path(sys.argv[1]))
    else:
        _try_opengl()
