"""The blade assessment from another solver's results, which are first shown to be this blade under these loads."""
