"""Results to report on, and a page read back."""

import base64
import re
from functools import cache
from html.parser import HTMLParser

from cases import example_case, reference_case

import bladefea

HOSTILE = "</script><img src=x onerror=alert(1)> $\\frac{a$ {{ 7*7 }} & 螺旋桨"


@cache
def coarse_result(title=HOSTILE):
    return bladefea.check(reference_case(title=title), only="blade", refine=0.35)


@cache
def failing_result():
    case = example_case("skewed-pc7", ice={"class": "PC2"}, propeller={"hand": "left"})
    return bladefea.check(case, only="blade", refine=0.35)


class Page(HTMLParser):
    """`text[id]` is what the element of that id says, and `tags` every element with its attributes."""

    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self._open = {"": ""}, [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = {id: " ".join(text.split()) for id, text in self.text.items()}

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.append((tag, attributes))
        if tag in ("td", "th"):
            self.handle_data(" ")
        if tag not in ("meta", "link", "img", "br", "wbr"):
            self._open.append((tag, attributes.get("id")))

    def handle_endtag(self, tag):
        assert self._open.pop()[0] == tag

    def handle_data(self, data):
        if self._open and self._open[-1][0] not in ("script", "style"):
            for id in ("", *(id for _, id in self._open if id)):
                self.text[id] = self.text.get(id, "") + data

    def attributes(self, id):
        return next(attributes for _, attributes in self.tags if attributes.get("id") == id)

    def charts(self):
        """The source of each SVG figure."""
        found = (re.fullmatch(r"data:image/svg\+xml;base64,(.*)", each.get("src", "")) for _, each in self.tags)
        return [base64.b64decode(match[1]).decode() for match in found if match]
