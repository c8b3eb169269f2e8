"""The result of the open_water group."""

from bladefea.results.model import Model


class OpenWaterResult(Model):
    """What the group found, beside its checks."""
