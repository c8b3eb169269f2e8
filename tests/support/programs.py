"""Other programs that a test needs."""

import os

import pytest


def needed(found, reason):
    """Skips for want of another program, but never in CI."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return found
