"""What the user is told about the blade between its tabulated radii."""

import numpy as np

from bladefea.checks import Assumption
from bladefea.geometry.blade import Blade
from bladefea.geometry.curves import tip_scale

# A tip is square if it keeps this share of the chord at 0.9R.
_SQUARE_TIP = 0.75
# Above this power of the distance to the tip, the outline looks straight-sided.
_STRAIGHT_SIDED = 0.85
# The ice loads on the tip act outside this radius, and a drawing has rows at the others.
_TIP_R_R = 0.9
_USUAL_TIP_RADII = (0.9, 0.95, 0.975)
# A usual radius is missing if no row lies this near it.
_NEAR_R_R = 0.012
# The table is too coarse if this share of the tip's area lies outside the straight lines between its rows.
# A round tip has 24% there with rows at 0.9R and 1.0R, and 9% with one more at 0.95R.
_MOST_UNTABULATED_AREA = 0.125
# The share of the area is summed over these radii.
_TIP_RADII = np.linspace(_TIP_R_R, 1, 201)


def interpolation_assumption(blade: Blade) -> Assumption:
    reason = "between the radii the curves are continuous in curvature, and do not overshoot rough or stepped rows"
    power = tip_scale(blade.radial).power
    if blade.chord_mm(1.0) >= _SQUARE_TIP * blade.chord_mm(_TIP_R_R):
        tip = "square tip"
    else:
        tip = "straight-sided tip" if power > _STRAIGHT_SIDED else "round tip"
    if blade.chord_mm(1.0) == 0:
        reason += f"; the outer rows show a chord that closes as the distance to the power {power:.2f}"
    return Assumption("blade.interpolation", f"fair curves, {tip}", reason)


def coarse_tip_warnings(blade: Blade, name: str) -> list[str]:
    """`name` says where the radial table came from."""
    table = blade.radial
    fair = blade.chord_mm(_TIP_RADII)
    share = np.abs(fair - np.interp(_TIP_RADII, table.r_R, table.chord_mm)).sum() / fair.sum()
    missing = [f"{r_R:g}" for r_R in _USUAL_TIP_RADII if np.abs(table.r_R - r_R).min() > _NEAR_R_R]
    if share <= _MOST_UNTABULATED_AREA or not missing:
        return []
    return [
        f"{name}: the table is too coarse at the tip to settle the stress. Outside {_TIP_R_R}R, {share:.0%} of the "
        f"blade's area comes from the curve that was drawn between its rows. Add rows at r/R {' and '.join(missing)}."
    ]
