"""What kind of file a user has given, judged by its content, and what to say where it cannot be read."""

from bladefea.file_kinds.kinds import Holds, Kind
from bladefea.file_kinds.recognise import as_ascii, kind_of, kind_of_content, wide_encoding
from bladefea.file_kinds.refuse import Wanted, WrongKind, text_or_named, wanted_as, wrong_kind

__all__ = [
    "Holds",
    "Kind",
    "Wanted",
    "WrongKind",
    "as_ascii",
    "kind_of",
    "kind_of_content",
    "text_or_named",
    "wanted_as",
    "wide_encoding",
    "wrong_kind",
]
