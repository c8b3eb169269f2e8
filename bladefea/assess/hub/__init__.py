"""The hub group: the blade's fastening and the pitch mechanism."""
