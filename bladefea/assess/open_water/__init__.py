"""The open-water group: the blade's strength without ice."""
