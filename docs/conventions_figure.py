"""Draws images/conventions.png from the skewed example: python docs/conventions_figure.py"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import bladefea

blade = bladefea.case_blade(bladefea.read_case(Path(bladefea.__file__).parent / "examples/skewed-pc7/case.toml"))
R = blade.radius_mm
figure = Figure(figsize=(11, 4.8), layout="constrained")
aft, section = figure.subplots(1, 2)


def arrow(axes, start, end, label, colour="black", **placing):
    axes.annotate("", end, start, arrowprops={"arrowstyle": "->", "color": colour, "shrinkA": 0, "shrinkB": 0})
    axes.text(*end, label, color=colour, **placing)


def from_aft(r_R, x_c):
    """Port is to the left."""
    point = blade.point_mm(r_R, x_c, 0) / R
    return -point[..., 1], point[..., 2]


def fill(radii, stations, **style):
    r, x = np.linspace(*radii, 80), np.linspace(*stations, 80)
    sides = [from_aft(r, x[0]), from_aft(r[-1], x), from_aft(r[::-1], x[-1]), from_aft(r[0], x[::-1])]
    aft.fill(*np.hstack(sides), **style)


fill((blade.hub_r_R, 1), (0, 1), facecolor="0.93", edgecolor="black")
fill((0.6, 1), (0, 0.2), color="tab:blue", alpha=0.5, lw=0, label="LC1 (back), LC3 (face)")
fill((0.9, 1), (0, 1), color="tab:orange", alpha=0.5, lw=0, label="LC2 (back), LC4 (face)")
fill((0.6, 1), (0.8, 1), color="tab:green", alpha=0.5, lw=0, label="LC5 (face)")
aft.plot(
    *from_aft(np.linspace(blade.hub_r_R, 1, 50), 0.5), "k--", lw=0.8, label="mid-chord; skew is positive to the left"
)
turn = np.linspace(-np.pi / 2, np.pi / 2)
aft.plot(blade.hub_r_R * np.sin(turn), blade.hub_r_R * np.cos(turn), "k", lw=0.8)
arrow(aft, (0, 0), (0, 1.08), " z, spindle axis")
arrow(aft, (0, 0), (-0.45, 0), "y, to port ", ha="right", va="center")
arrow(aft, (0.25, 0.98), (0.45, 0.9), " rotation", va="center")
aft.text(0.36, 0.55, "leading edge\nx/c = 0")
aft.text(-0.25, 0.48, "trailing edge\nx/c = 1", ha="right")
aft.legend(loc="upper center", bbox_to_anchor=(0.5, 0), frameon=False, ncols=2)
aft.set(title="A right-handed blade, seen from aft: the face", xlim=(-0.8, 0.8), ylim=(-0.05, 1.15))

stations, phi = (1 - np.cos(np.linspace(0, np.pi, 100))) / 2, float(blade.pitch_angle(0.7))
along, normal = np.array([np.cos(phi), np.sin(phi)]), np.array([-np.sin(phi), np.cos(phi)])
back, face = (
    np.outer(0.5 - stations, along) + np.outer(o / blade.chord_mm(0.7), normal) for o in blade.offsets_mm(0.7, stations)
)
section.fill(*np.vstack([back, face[::-1]]).T, facecolor="0.93", edgecolor="black")
section.plot(*np.outer([-0.62, 0.62], along).T, "k--", lw=0.8)
section.text(*0.63 * along, "pitch line")
section.text(*0.5 * along - 0.08 * normal, "leading edge")
section.text(*(0.1 * normal - 0.2 * along), "back", ha="right")
section.text(*(-0.08 * normal - 0.2 * along), "face")
arrow(
    section,
    0.1 * along + 0.07 * normal,
    0.1 * along + 0.32 * normal,
    "F_f, from pressure on the face",
    "tab:red",
    ha="center",
    va="bottom",
)
arrow(
    section,
    0.1 * along - 0.03 * normal,
    0.1 * along - 0.28 * normal,
    "F_b, from pressure on the back",
    "tab:red",
    ha="center",
    va="top",
)
arrow(section, (-0.65, -0.45), (-0.65, -0.1), "x, forward", ha="center", va="bottom")
arrow(section, (-0.65, -0.45), (-0.3, -0.45), " rotation", va="center")
section.set(title="The section at 0.7R, unrolled", xlim=(-0.8, 0.8), ylim=(-0.6, 0.6))
for axes in (aft, section):
    axes.set_aspect("equal")
    axes.axis("off")
figure.savefig(Path(__file__).parent / "images" / "conventions.png", dpi=100)
