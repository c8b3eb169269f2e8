"""The colours of every chart, picture, window and page, each named for its role.

Colour only repeats what a word, a dash pattern or a marker already says, so that a grey print loses nothing.
"""

# Neutral colours, from dark to light.
INK = "#1c2430"  # text, outlines and reference curves
MUTED = "#5d6673"  # axes, side notes and curves of second rank
FAINT = "#b4bbc5"  # a curve in the background, and surfaces that carry no value
RULE = "#d5dae1"  # lines between the rows of a table
PALE = "#e4e8ed"  # grid lines and shaded areas
WASH = "#f1f3f6"  # the background of a table cell or of a bar
PAPER = "#ffffff"  # the page, and a halo that lets a mark show on any colour

# Outcomes.
PASS = "#17663a"
FAIL = "#b3261e"  # also a limit, a resonance or a fault in a record
FAIL_TINT = "#e9b4b0"
CAUTION = "#805600"  # a warning, or a check that is not assessed
CAUTION_TINT = "#fcf7ea"

# Data. PRIMARY is what a chart is about, and SECONDARY is what it is compared with.
PRIMARY = "#1f5c8b"
PRIMARY_TINT = "#6d98ba"
SECONDARY = "#d98200"
# Curves of equal rank take these in order: blue, orange, green, plum, sky blue and near black. Each has its own
# lightness, so they stay apart in grey and for readers with any colour vision.
SERIES = (PRIMARY, SECONDARY, "#12876f", "#661a52", "#74c0f0", INK)

# Marks on a blade that is coloured by a field. No colour map below holds these colours.
PATCH = "#ff00d0"
HOT_SPOT = "#ff0000"
TENSION = "#ff3b1f"
COMPRESSION = PAPER

# Colour maps, by matplotlib's names. On the first two, the brighter colour is the more critical value.
RISING_MAP = "viridis"
FALLING_MAP = "viridis_r"
DIVERGING_MAP = "coolwarm"  # for values of both signs

# The colours that page.css and viewer.js use, by their names there.
CSS_VARIABLES = {
    "ink": INK,
    "muted": MUTED,
    "faint": FAINT,
    "rule": RULE,
    "wash": WASH,
    "paper": PAPER,
    "pass": PASS,
    "fail": FAIL,
    "fail-tint": FAIL_TINT,
    "caution": CAUTION,
    "caution-tint": CAUTION_TINT,
    "primary": PRIMARY,
    "primary-tint": PRIMARY_TINT,
}
