"""The catalogues against the source. `python packaging/catalogues.py` brings them in line."""

import ast
import re
import runpy
from collections import Counter
from pathlib import Path

import polib
import pytest

from htcp_engine.files.catalogues import translation_fault
from htcp_engine.text.styles import STYLES, UNIT_STYLES, fields

TOOL = runpy.run_path(str(Path(__file__).parents[1] / "packaging" / "catalogues.py"))
Text, calls, text_of = TOOL["Text"], TOOL["calls"], TOOL["text_of"]
WORDING_NOW = ("tr", "trn", "trc")


@pytest.fixture(scope="module")
def texts():
    return set(TOOL["collect"]())


def entry_faults(catalogue, texts):
    entries = {text_of(entry): entry for entry in catalogue}
    yield from (f"missing: {text.one}" for text in texts - entries.keys())
    yield from (f"stale: {text.one}" for text in entries.keys() - texts)
    for text, entry in entries.items():
        forms = tuple(entry.msgstr_plural.values()) or (entry.msgstr,)
        if not entry.translated() or len(forms) != (TOOL["plural_forms"](catalogue) if text.many else 1):
            yield f"not translated: {text.one}"
        elif fault := translation_fault((text.one, text.many), forms):
            yield f"{fault}: {text.one}"
        elif any(form.count("|") != text.one.count("|") for form in forms):
            yield f"another number of parts: {text.one}"


@pytest.mark.parametrize("code", ["de", "zh"])
def test_a_catalogue_has_every_text_of_the_source_and_no_other(code, texts):
    assert sorted(entry_faults(polib.pofile(str(TOOL["LANGUAGES"] / f"{code}.po")), texts)) == []


def test_no_text_is_both_a_singular_and_the_first_form_of_a_plural(texts):
    """gettext would give the two one entry."""
    assert [key for key, uses in Counter((text.context, text.one) for text in texts).items() if uses > 1] == []


def test_updating_keeps_a_translation_and_shows_what_is_missing_or_stale(tmp_path):
    path, old, new = tmp_path / "fr.po", {Text("Kept"), Text("Gone")}, {Text("Kept"), Text("New")}
    catalogue = TOOL["update"](path, {text: ["a.py"] for text in old})
    for entry in catalogue:
        entry.msgstr = "Oui"
    catalogue.save(str(path))
    assert sorted(entry_faults(catalogue, new)) == ["missing: New", "stale: Gone"]
    assert list(entry_faults(TOOL["update"](path, {text: ["a.py"] for text in new}), new)) == ["not translated: New"]


def call_faults(source):
    tree = ast.parse(source)
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.Lambda)]
    bodies = (part for one in functions for part in (one.body if isinstance(one.body, list) else [one.body]))
    later = {node for body in bodies for node in ast.walk(body)}
    for call, text in calls(tree):
        if call.func.id not in WORDING_NOW:
            continue
        if call not in later:
            yield f"{call.lineno}: translated on import"
        if text is None:
            if call.func.id != "tr" or isinstance(call.args[0], ast.JoinedStr | ast.BinOp):
                yield f"{call.lineno}: not a literal"
            continue
        given = {keyword.arg for keyword in call.keywords} | ({"count"} if text.many else set())
        for name, style in sorted(fields(text.one) | fields(text.many)):
            wanted = {name, "units"} if style in UNIT_STYLES else {name}
            if None not in given:
                yield from (f"{call.lineno}: no {one}" for one in wanted - given)
            if style not in STYLES | UNIT_STYLES and not re.fullmatch(r"[+,.\d]*[dfg%]?", style):
                yield f"{call.lineno}: unknown style"


def test_every_translated_text_in_the_source_can_be_collected_and_filled_in():
    paths = TOOL["source_files"]()
    assert [f"{path}:{fault}" for path in paths for fault in call_faults(path.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ('TITLE = tr("Plan")', "translated on import"),
        ('def f(title=tr("Plan")): pass', "translated on import"),
        ('lambda: tr(f"{x}")', "not a literal"),
        ('lambda: trn("One", many, 2)', "not a literal"),
        ('lambda: tr("{x}", y=1)', "no x"),
        ('lambda: tr("{x:weight}", x=1)', "no units"),
        ('lambda: tr("{x:wieght}", x=1)', "unknown style"),
    ],
)
def test_a_faulty_call_is_found(source, fault):
    assert list(call_faults(source)) == [f"1: {fault}"]
