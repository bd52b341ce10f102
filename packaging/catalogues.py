"""Brings the catalogues in resources/languages in line with the source: python packaging/catalogues.py [CODE].

New texts get an empty entry, and those that are gone lose theirs. CODE begins a further language.
"""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import polib

ROOT = Path(__file__).resolve().parent.parent
LANGUAGES = ROOT / "resources" / "languages"
# What the leading arguments of each function are.
FUNCTIONS = {
    **dict.fromkeys(("tr", "tr_noop", "gettext"), ("one",)),
    **dict.fromkeys(("trn", "ngettext"), ("one", "many")),
    **dict.fromkeys(("trc", "trc_noop", "pgettext"), ("context", "one")),
    "message": ("id", "one"),
    "plural": ("id", "one", "many"),
}
_HEADER = {"Content-Type": "text/plain; charset=UTF-8", "Plural-Forms": "nplurals=2; plural=(n != 1);"}


class Text(NamedTuple):
    one: str
    context: str = ""
    many: str = ""


def calls(tree: ast.AST) -> Iterator[tuple[ast.Call, Text | None]]:
    """Each call that translates, with its text if that is a literal."""
    for call in ast.walk(tree):
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) and call.func.id in FUNCTIONS:
            roles = FUNCTIONS[call.func.id]
            given = zip(roles, call.args, strict=False)
            parts = {role: str(part.value) for role, part in given if isinstance(part, ast.Constant)}
            whole = len(parts) == len(roles)
            yield call, Text(parts["one"], parts.get("context", ""), parts.get("many", "")) if whole else None


def source_files() -> list[Path]:
    return sorted(path for package in ("htcp_engine", "htcp_gui") for path in (ROOT / package).rglob("*.py"))


def collect() -> dict[Text, list[str]]:
    """Every text of the source, with the files that have it."""
    found: dict[Text, set[str]] = {}
    for path in source_files():
        for _, text in calls(ast.parse(path.read_text(encoding="utf-8"))):
            if text:
                found.setdefault(text, set()).add(path.relative_to(ROOT).as_posix())
    return {text: sorted(files) for text, files in found.items()}


def text_of(entry: polib.POEntry) -> Text:
    return Text(entry.msgid, entry.msgctxt or "", entry.msgid_plural)


def plural_forms(catalogue: polib.POFile) -> int:
    return int(catalogue.metadata["Plural-Forms"].partition("=")[2].partition(";")[0])


def update(path: Path, texts: dict[Text, list[str]]) -> polib.POFile:
    catalogue = polib.pofile(str(path), wrapwidth=0) if path.exists() else polib.POFile(wrapwidth=0)
    catalogue.metadata = {**_HEADER, "Language": path.stem, "X-Language-Name": path.stem, **catalogue.metadata}
    known = {text_of(entry): entry for entry in catalogue}
    catalogue.clear()
    # By file, so that a translator meets the texts of one screen together.
    for text, files in sorted(texts.items(), key=lambda item: (item[1][0], item[0])):
        forms = dict.fromkeys(range(plural_forms(catalogue)), "") if text.many else {}
        new = polib.POEntry(msgid=text.one, msgctxt=text.context or None, msgid_plural=text.many, msgstr_plural=forms)
        entry = known.get(text, new)
        entry.occurrences = [(file, "") for file in files[:1]]
        catalogue.append(entry)
    catalogue.save(str(path), newline="\n")
    return catalogue


def main(codes: list[str]) -> None:
    texts = collect()
    for path in sorted({*LANGUAGES.glob("*.po"), *(LANGUAGES / f"{code}.po" for code in codes)}):
        print(f"{path.name}: {len(update(path, texts).untranslated_entries())} of {len(texts)} texts to translate")


if __name__ == "__main__":
    main(sys.argv[1:])
