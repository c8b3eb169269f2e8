"""The result of the shaft group."""

from bladefea.results.model import Model


class ShaftlineResult(Model):
    """What the group found, beside its checks."""
