"""Work with another solver: decks go out, and its results are assessed."""
