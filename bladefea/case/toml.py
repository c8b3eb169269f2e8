"""Parses TOML within a bounded time and memory."""

import re
import tomllib
from typing import Any

# The deepest key of a case has four parts. tomllib's memory grows with the square of their number.
_MAX_KEY_PARTS = 50
_LONG_KEY = re.compile(
    rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{_MAX_KEY_PARTS}}}""", re.ASCII
)


def parse_toml(text: str) -> dict[str, Any]:
    """Raises a ValueError in tomllib's manner, which names the line."""
    if found := _LONG_KEY.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise ValueError(f"a key has more than the limit of {_MAX_KEY_PARTS} parts (at line {line})")
    return tomllib.loads(text)
