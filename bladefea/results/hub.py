"""The result of the hub group."""

from bladefea.results.model import Model


class HubResult(Model):
    """What the group found, beside its checks."""
