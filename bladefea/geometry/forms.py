"""Named thickness forms and mean lines, each scaled to a largest value of 1.

The tabulated shapes are NACA's; its 66 form is as modified by DTMB. The 65A010 form is of NACA Report 903 (Loftin),
with the ordinates as OpenProp 3.3.4 (Epps and Kimball) lists them, and the modified one is that program's own.
"""

import re

import numpy as np
from scipy.interpolate import PchipInterpolator

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.geometry.sections import Profile

# The columns:
# 1. x, in % of the chord.
# 2. Half the thickness of NACA 66 mod, over its largest thickness.
# 3. Half the thickness of NACA 16-012, in % of the chord.
# 4 and 5. The mean lines a = 0.8 and a = 0.8 modified, in % of the chord.
# 6. Half the thickness of NACA 65A010, in % of the chord.
_ORDINATES = """
      0  0.0000  0.0000  0.0000  0.0000  0.000
    0.5  0.0665  0.8256  0.2870  0.2811  0.765
   0.75  0.0812  1.0073  0.4035  0.3953  0.928
   1.25  0.1044  1.2924  0.6158  0.6032  1.183
    2.5  0.1466  1.8067  1.0768  1.0547  1.623
      5  0.2066  2.5120  1.8408  1.8030  2.182
    7.5  0.2525  3.0342  2.4826  2.4317  2.650
     10  0.2907  3.4600  3.0426  2.9801  3.040
     15  0.3521  4.1389  3.9852  3.9035  3.658
     20  0.4000  4.6671  4.7480  4.6506  4.127
     25  0.4363  5.0877  5.3672  5.2571  4.483
     30  0.4637  5.4203  5.8631  5.7428  4.742
     35  0.4832  5.6746  6.2478  6.1196  4.912
     40  0.4952  5.8551  6.5283  6.3944  4.995
     45  0.5000  5.9636  6.7086  6.5709  4.983
     50  0.4962  6.0000  6.7896  6.6503  4.863
     55  0.4846  5.9611  6.7696  6.6307  4.632
     60  0.4653  5.8357  6.6442  6.5079  4.304
     65  0.4383  5.6103  6.4049  6.2735  3.899
     70  0.4035  5.2718  6.0370  5.9131  3.432
     75  0.3612  4.8069  5.5139  5.4008  2.912
     80  0.3110  4.2022  4.7713  4.6734  2.352
     85  0.2532  3.4444  3.6826  3.6070  1.771
     90  0.1877  2.5203  2.4349  2.4521  1.188
     95  0.1143  1.4166  1.1626  1.2261  0.604
    100  0.0333  0.1200  0.0000  0.0000  0.021
"""
_X_PERCENT, _NACA_66, _NACA_16, _A_08, _A_08_MODIFIED, _NACA_65A = np.loadtxt(_ORDINATES.strip().splitlines()).T

# OpenProp's modified 65A010 has the same ordinates up to 90% of the chord. Behind 40% their stations are divided by
# this number, and the last of the chord is a thicker, rounded tail, in % of the chord as above.
_TAIL_SCALE = 0.955
_TAIL_X, _TAIL_HALF = np.array(
    [(92.5, 0.896), (93.75, 0.750), (94.5, 0.662), (95, 0.604), (95.25, 0.405), (95.5, 0.021)]
).T

# The published stations, and more at both ends to hold a round edge.
STATIONS = np.union1d(_X_PERCENT / 100, [0.0005, 0.002, 0.925, 0.975, 0.9875, 0.995, 0.998, 0.9995])


def _thickness_form(ordinates: Floats, x_percent: Floats = _X_PERCENT) -> Floats:
    # A Profile interpolates the ordinates in a way that keeps the nose round.
    profile = Profile(0.0, x_percent / 100, ordinates / ordinates.max(), np.zeros_like(ordinates))
    return np.asarray(np.maximum(profile.camber_and_thickness(STATIONS)[1], 0))


def _modified_65a() -> Floats:
    kept = _X_PERCENT <= 90
    x_percent = np.append(_X_PERCENT[kept], _TAIL_X)
    stretched = np.where(x_percent > 40, x_percent / _TAIL_SCALE, x_percent)
    return _thickness_form(np.append(_NACA_65A[kept], _TAIL_HALF), stretched)


def _mean_line(ordinates: Floats) -> Floats:
    return np.asarray(PchipInterpolator(_X_PERCENT / 100, ordinates / ordinates.max())(STATIONS))


def _naca_four_digit(x: Floats) -> Floats:
    y = 0.2969 * np.sqrt(x) - 0.1260 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4
    return np.asarray(y / y.max())


_PARABOLA = 4 * STATIONS * (1 - STATIONS)

THICKNESS_FORMS: dict[str, Floats] = {
    "naca66-mod": _thickness_form(_NACA_66),
    "naca16": _thickness_form(_NACA_16),
    "naca65a010": _thickness_form(_NACA_65A),
    "naca65a010-mod": _modified_65a(),
    "naca4": _naca_four_digit(STATIONS),
    "elliptic": np.sqrt(_PARABOLA),
    "ogival": _PARABOLA,
    "parabolic": _PARABOLA,
}
MEAN_LINES: dict[str, Floats] = {
    "a0.8": _mean_line(_A_08),
    "a0.8-mod": _mean_line(_A_08_MODIFIED),
    "parabolic": _PARABOLA,
    "flat": np.zeros_like(STATIONS),
}

# Patterns for a name in lower case, with only its letters and digits.
# The David Taylor Model Basin has had several names.
_BASIN = "(dtmb|dtrc|tmb|dtnsrdc)"
_FORM_SPELLINGS = {
    "naca66-mod": f"(naca)?66({_BASIN}|{_BASIN}?mod(ified)?{_BASIN}?)",
    "naca16": "(naca)?16(series)?",
    "naca65a010": "(naca)?65a(010)?",
    "naca65a010-mod": "(naca)?65a(010)?(epps)?mod(ified)?",
    "naca4": r"(naca)?(4|four)(digits?)?|naca00(xx|\d\d)?",
    "elliptic": "ellip(se|tic|tical)",
    "ogival": "ogiv(e|al)|segmental",
    "parabolic": "parabol(a|ic)",
}
_LINE_SPELLINGS = {
    "a0.8": "(naca)?a0?8",
    "a0.8-mod": "(naca)?a0?8mod(ified)?",
    "parabolic": "parabol(a|ic)",
    "flat": "flat|none",
}


def thickness_form_name(typed: str, where: str = "blade.thickness_form") -> str:
    """The key in THICKNESS_FORMS. `where` starts the message if there is none."""
    return _name(typed, _FORM_SPELLINGS, where, "thickness form", "blade.thickness_form")


def mean_line_name(typed: str, where: str = "blade.mean_line") -> str:
    """The key in MEAN_LINES."""
    return _name(typed, _LINE_SPELLINGS, where, "mean line", "blade.mean_line")


def named_profile(r_R: float, thickness_mm: float, camber_mm: float, form: str, mean_line: str) -> Profile:
    """The thickness is laid off square to the pitch line, as is usual for propellers."""
    middle = camber_mm * MEAN_LINES[mean_line]
    half = thickness_mm * THICKNESS_FORMS[form] / 2
    return Profile(r_R, STATIONS, middle + half, middle - half)


def _name(typed: str, spellings: dict[str, str], where: str, kind: str, key: str) -> str:
    plain = re.sub(r"[\W_]", "", str(typed).casefold())
    for name, pattern in spellings.items():
        if re.fullmatch(pattern, plain):
            return name
    if where == key:
        raise InputError(f"{key}: the {kind} '{typed}' is not known. Use one of: {', '.join(spellings)}.")
    raise InputError(
        f"{where}: the {kind} '{typed}' is not known. Set {key} to one that may stand for it "
        f"({', '.join(spellings)}), or give the sections as blade.offsets."
    )
