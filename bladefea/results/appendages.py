"""The result of the appendages group."""

from bladefea.results.model import Model


class AppendagesResult(Model):
    """What the group found, beside its checks."""
