"""Makes users' titles and names safe to show in a terminal or a figure."""

import unicodedata


def printable(text: str) -> str:
    """The text with a space in place of each control character and line end."""
    return "".join(character if character.isprintable() else " " for character in text)


def one_spelling(text: str) -> str:
    """The text with whole accented letters and plain spaces, so that titles that look the same are the same."""
    return unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ")
