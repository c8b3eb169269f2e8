"""Which Windows code page a text is in, where it is not Unicode. Such a file does not say."""

import codecs
import locale
import re
from itertools import islice
from typing import NamedTuple

# Python's name for each, and the name that a user knows. The first one that fits is the last resort.
_CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp1251": "Cyrillic (Windows-1251)",
    "gb18030": "Simplified Chinese (GBK)",
    "cp949": "Korean (Windows-949)",
    "cp932": "Japanese (Shift-JIS)",
    "big5hkscs": "Traditional Chinese (Big5)",
    "cp1250": "Central European (Windows-1250)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1253": "Greek (Windows-1253)",
}
# These are read by a later code page that holds them.
_SUPERSETS = {"gbk": "gb18030", "cp950": "big5hkscs", "big5": "big5hkscs"}
# The second byte of an East Asian character may be any from @ upward.
_WORD = re.compile(rb"[\x40-\xff]+")
_SAMPLE_WORDS = 2000

_LETTER = "[àáâãäåæçèéêëìíîïñòóôõöøùúûüßšžÀÁÂÃÄÅÆÇÈÉÊËÍÎÑÓÔÕÖØÚÜŠŽ]"
_SIGN = "[°º²³µ·±×÷½¼¾§©®€£«»„“”‘…•‰–—\N{NO-BREAK SPACE}]"  # noqa: RUF001
# What is usual in Western text: an accent or two within a word, and a letter or a sign that stands apart.
_WESTERN = re.compile(
    rf"(?<=[A-Za-z]){_LETTER}{{1,2}}(?!{_LETTER})|(?<!{_LETTER}){_LETTER}{{1,2}}(?=[A-Za-z])"
    rf"|(?<![^\W\d])[àåéèøØ](?![^\W\d])|(?<![A-Za-z]){_SIGN}|{_SIGN}(?![A-Za-z])|[·\u2019]"
)


class CodePage(NamedTuple):
    codec: str
    is_certain: bool

    @property
    def title(self) -> str:
        return _CODE_PAGES[self.codec]


def code_page(data: bytes, *, whole: bool = True) -> CodePage | None:
    """The most likely one, or None if the data is text in none. Unless it is `whole`, it may end within a character."""
    possible = [codec for codec in _CODE_PAGES if _decodes(data, codec, whole)]
    if not possible:
        return None
    words = (match[0] for match in _WORD.finditer(data) if not match[0].isascii())
    sample = b" ".join(islice(words, _SAMPLE_WORDS))
    for codec in possible:
        if _WESTERN.sub("", sample.decode(codec, "ignore")).isascii():
            return CodePage(codec, is_certain=True)
    # A user's own machine most likely wrote the file. But a Western one also gets files from all over the world.
    own = _standard_name(locale.getencoding())
    if own in possible and own != "cp1252":
        return CodePage(own, is_certain=False)
    import chardet

    guess = chardet.detect(sample, include_encodings=possible, no_match_encoding=possible[0])["encoding"]
    codec = _standard_name(guess or possible[0])
    return CodePage(codec if codec in possible else possible[0], is_certain=False)


def _decodes(data: bytes, codec: str, whole: bool) -> bool:
    try:
        codecs.getincrementaldecoder(codec)().decode(data, final=whole)
    except UnicodeDecodeError:
        return False
    return True


def _standard_name(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
    except LookupError:
        return encoding
    return _SUPERSETS.get(name, name)
