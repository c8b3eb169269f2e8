"""Users' titles and names, on their way to a terminal or a figure."""


def printable(text: str) -> str:
    """With a space for each control character, line ends included."""
    return "".join(character if character.isprintable() else " " for character in text)
