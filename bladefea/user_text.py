"""Makes users' titles and names safe to show in a terminal or a figure."""


def printable(text: str) -> str:
    """The text with a space in place of each control character and line end."""
    return "".join(character if character.isprintable() else " " for character in text)
