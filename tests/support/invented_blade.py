"""An invented propeller as points, worked out from the formulas in docs/conventions.md without any of bladefea.

It is 4 m across and right-handed, with four blades, a hub of 0.25R, P/D 0.9, and 12 degrees of skew.
"""

import numpy as np
import trimesh

R = 2000.0
PITCH = 3600.0
SIZE = {"diameter_m": 4, "blades": 4}


def chord(r_R, tip=0.08):
    outline = np.sqrt(np.clip(1 - ((r_R - 0.58) / np.where(r_R > 0.58, 0.42, 0.62)) ** 2, 0, 1))
    return 2 * R * (tip + (0.30 - tip) * outline)


def thickness(r_R):
    return 170 - 146 * (r_R - 0.25) / 0.75


def skew_deg(r_R):
    return 12 * ((r_R - 0.25) / 0.75) ** 2


def offsets(r_R, x_c, tip=0.08, camber=0.02, tail=0.06, nose=True, cup=0.0):
    """The back and the face in mm. `tail` is the trailing edge's share of the thickness.

    From 0.6R outward, the last tenth of the chord is bent toward the face by `cup` mm.
    """
    form = np.sqrt(x_c) * (1 - x_c) / 0.3849 * (1 - tail / 3) + tail * x_c if nose else 4 * x_c * (1 - x_c)
    middle = camber * chord(r_R, tip) * 4 * x_c * (1 - x_c)
    middle = middle - cup * np.clip((x_c - 0.9) / 0.1, 0, 1) ** 2 * np.clip((r_R - 0.4) / 0.2, 0, 1)
    return middle + form * thickness(r_R) / 2, middle - form * thickness(r_R) / 2


def grid(radii=12, stations=15, *, hub=0.25, last=1.0, flat=False, rake=0.0, tip=0.08, skew=12.0, **section):
    """Points in mm [radius, round the section, xyz], from the tail along the back and along the face to the tail."""
    x_c = (1 - np.cos(np.linspace(0, np.pi, stations))) / 2
    rows = []
    for r_R in hub + (last - hub) * np.sin(np.linspace(0, np.pi / 2, radii)):
        r = r_R * R
        phi = np.arctan(PITCH / (2 * np.pi * r))
        back, face = offsets(r_R, x_c, tip, **section)
        eta = np.r_[back[::-1], face[1:]]
        behind = r * np.radians(skew_deg(r_R) * skew / 12) / np.cos(phi)
        xi = chord(r_R, tip) * (0.5 - np.r_[x_c[::-1], x_c[1:]]) - behind
        x = -rake * r_R + xi * np.sin(phi) + eta * np.cos(phi)
        arc = xi * np.cos(phi) - eta * np.sin(phi)
        rows.append(np.c_[x, -arc, 0 * arc + r] if flat else np.c_[x, -r * np.sin(arc / r), r * np.cos(arc / r)])
    return np.array(rows)


def turned(points, degrees, axis=(1, 0, 0)):
    return points @ trimesh.transformations.rotation_matrix(np.radians(degrees), axis)[:3, :3].T


def sheet(points):
    """The triangles of a grid of points."""
    index = np.arange(points[..., 0].size).reshape(points.shape[:2])
    a, b, c, d = (part.ravel() for part in (index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]))
    return trimesh.Trimesh(points.reshape(-1, 3), np.r_[np.c_[a, b, c], np.c_[a, c, d]])


def parts(points):
    """The blade's surface as CAD programs hold it."""
    nose = points.shape[1] // 2
    back, face = points[:, : nose + 1], points[:, nose:]
    return {
        "back": sheet(back),
        "face": sheet(np.concatenate([face, points[:, :1]], axis=1)),
        "root": sheet(np.array([face[0, ::-1], back[0]])),
        "tip": sheet(np.array([back[-1], face[-1, ::-1]])),
    }


def body(points):
    return trimesh.util.concatenate(parts(points).values())


def hub():
    return trimesh.creation.cylinder(0.25 * R, segment=[(-650, 0, 0), (650, 0, 0)], sections=128)


def propeller():
    points = grid(30, 25, hub=0.23)
    return trimesh.util.concatenate([*(body(turned(points, 90 * k)) for k in range(4)), hub()])


def assert_is_the_blade(blade, rel=1e-3, *, rake=0.0, **section):
    """Lengths along the blade hold to `rel` of the widest chord, and offsets to 3 `rel` of their section."""
    r_R = np.array([0.3, 0.5, 0.7, 0.9])
    x_c = np.array([0.1, 0.3, 0.5, 0.8])
    assert abs(blade.diameter_mm / (2 * R) - 1) < rel
    assert abs(blade.hub_r_R - 0.25) < rel
    np.testing.assert_allclose(blade.chord_mm(r_R), chord(r_R, section.get("tip", 0.08)), atol=2 * rel * 1200)
    np.testing.assert_allclose(blade.pitch_mm(r_R), PITCH, rtol=rel)
    np.testing.assert_allclose(blade.skew_deg(r_R), skew_deg(r_R), atol=rel * 30)
    np.testing.assert_allclose(blade.rake_mm(r_R), rake * r_R, atol=rel * 1200)
    for each in r_R:
        expected = offsets(each, x_c, **section)
        np.testing.assert_allclose(blade.offsets_mm(each, x_c), expected, atol=3 * rel * thickness(each))
