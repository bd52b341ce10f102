"""As much of a web page's style sheets as tells what is struck out or hidden, and how a number is formatted."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

Style = dict[str, str]

_WANTED = ("text-decoration", "text-decoration-line", "text-line-through", "display", "visibility", "mso-number-format")
_IGNORED = re.compile(r"/\*.*?\*/|<!--|-->|@media\s+print[^{}]*\{(?:[^{}]*\{[^{}]*\})*[^{}]*\}", re.DOTALL)
_DECLARATION = re.compile(r"""(?<![\w-])([\w-]+)\s*:\s*((?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\\.|[^;])*)""")
_SELECTOR = re.compile(r"[\w.#\s>-]+")
_ESCAPE = re.compile(r"\\([0-9A-Fa-f]{4})|\\(.)")


class Tag(NamedTuple):
    name: str
    marks: frozenset[str]  # as a selector has them: td, .late and #first

    @staticmethod
    def of(name: str, attributes: Mapping[str, str]) -> "Tag":
        classes = (f".{word}" for word in attributes.get("class", "").lower().split())
        return Tag(name, frozenset((name, f"#{attributes.get('id', '').lower()}", *classes)))


class StyleSheet:
    def __init__(self) -> None:
        self._rules: list[tuple[list[frozenset[str]], Style]] = []
        self._fitting: dict[Tag, list[tuple[list[frozenset[str]], Style]]] = {}

    def add(self, text: str) -> None:
        for block in _IGNORED.sub(" ", text).split("}"):
            selectors, _, body = block.rpartition("{")
            if style := _declared(body):
                for selector in filter(_SELECTOR.fullmatch, selectors.rpartition("{")[2].lower().split(",")):
                    steps = [frozenset(re.findall(r"[.#]?[\w-]+", step)) for step in selector.replace(">", " ").split()]
                    self._rules += [(steps, style)] if steps else []
        self._rules.sort(key=lambda rule: [sum(m[0] == sign for step in rule[0] for m in step) for sign in "#."])
        self._fitting.clear()

    def style_of(self, tag: Tag, within: Sequence[Tag], inline: str) -> Style:
        if tag not in self._fitting:
            self._fitting[tag] = [rule for rule in self._rules if rule[0][-1] <= tag.marks]
        style: Style = {}
        for steps, declared in self._fitting[tag]:
            outer = iter(within)
            if all(any(step <= one.marks for one in outer) for step in steps[:-1]):
                style |= declared
        return style | _declared(inline) if inline else style


def line_through(style: Style) -> bool | None:
    """None where the style does not say."""
    said = [style[name].lower() for name in _WANTED[:3] if name in style]
    return any(word in text for text in said for word in ("line-through", "single", "double")) if said else None


def is_hidden(style: Style) -> bool:
    return style.get("display", "").lower() == "none" or style.get("visibility", "").lower() in ("hidden", "collapse")


def number_format(style: Style) -> str:
    """Excel's own property, which writes a quotation mark as \\0022."""
    code = style.get("mso-number-format", "")
    code = code[1:-1] if code[:1] in "\"'" else code
    return _ESCAPE.sub(lambda found: found[2] or chr(int(found[1], 16)), code)


def _declared(text: str) -> Style:
    found = ((name.lower(), value.replace("!important", "").strip()) for name, value in _DECLARATION.findall(text))
    style = {name: value for name, value in found if name in _WANTED}
    if "text-decoration" in style:  # "underline double" is no line through
        style["text-decoration"] = "line-through" if "line-through" in style["text-decoration"].lower() else "none"
    return style
