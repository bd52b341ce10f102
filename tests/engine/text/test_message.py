"""Messages are collected from the source, as a translator's tools would collect them."""

import ast
from collections import defaultdict
from datetime import timedelta
from pathlib import Path
from string import Formatter

import pytest

from htcp_engine.text.message import message, plural
from htcp_engine.text.styles import STYLES, UNIT_STYLES
from htcp_engine.text.units import IMPERIAL

ROOT = Path(__file__).parents[3]
LITERALS = {"message": 2, "plural": 3}  # the id, and one template or two
KNOWN_STYLES = {*STYLES, *UNIT_STYLES, "", ","}


def calls(source):
    """Each with the function or module that it stands in."""
    tree = ast.parse(source)
    scopes = [tree, *(node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))]
    return {
        node: scope
        for scope in scopes
        for node in ast.walk(scope)
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in LITERALS
    }


def faults(sources):
    templates_of = defaultdict(set)
    for name, source in sources.items():
        for call, scope in calls(source).items():
            where, literals = f"{name}:{call.lineno}", call.args[: LITERALS[call.func.id]]
            if len(literals) < LITERALS[call.func.id] or not all(isinstance(one, ast.Constant) for one in literals):
                yield f"{where}: not a literal"
                continue
            id, *templates = (one.value for one in literals)
            templates_of[id].add(tuple(templates))
            fields = {(field, style) for one in templates for _, field, style, _ in Formatter().parse(one) if field}
            styles = {style for _, style in fields}
            if styles - KNOWN_STYLES:
                yield f"{where}: unknown style"
            if styles & UNIT_STYLES.keys() and not has_units(call, scope):
                yield f"{where}: no units"
            yield from (f"{where}: no {field}" for field, _ in fields if not is_given(field, call, scope, source))
    yield from (f"{id}: two templates" for id, templates in templates_of.items() if len(templates) > 1)


def is_given(field, call, scope, source):
    """By name. Where the arguments come in a dictionary, or later, the file must at least have that key."""
    names = {keyword.arg for keyword in call.keywords} | ({"count"} if call.func.id == "plural" else set())
    return field in names or ((None in names or isinstance(scope, ast.Module)) and f'"{field}"' in source)


def has_units(call, scope):
    """By name, or in a `**facts` of a function that has a dictionary with that key."""
    names = {keyword.arg for keyword in call.keywords}
    keys = (key for node in ast.walk(scope) if isinstance(node, ast.Dict) for key in node.keys)
    return "units" in names or (None in names and any(getattr(key, "value", None) == "units" for key in keys))


def test_every_message_in_the_source_can_be_collected_and_worded():
    paths = [path for package in ("htcp_engine", "htcp_gui") for path in (ROOT / package).rglob("*.py")]
    sources = {path.relative_to(ROOT): path.read_text(encoding="utf-8") for path in paths}
    assert len(calls(sources[Path("htcp_engine/explain/reasons.py")])) > 10
    assert list(faults(sources)) == []


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ('message("a", "One."), message("a", "Two.")', "a: two templates"),
        ('message("a", f"{x}")', "x.py:1: not a literal"),
        ('plural("a", "One.", many, 2)', "x.py:1: not a literal"),
        ('message("a", "{x}", y=1)', "x.py:1: no x"),
        ('message("a", "{x:wieght}", x=1)', "x.py:1: unknown style"),
        ('message("a", "{x:weight}", x=1)', "x.py:1: no units"),
        ('message("a", "{x:weight}", **{"x": 1})', "x.py:1: no units"),
    ],
)
def test_a_faulty_message_is_found(source, fault):
    assert list(faults({"x.py": source})) == [fault]


def test_a_message_is_worded_in_the_shops_units_and_leaves_users_text_alone():
    said = plural(
        "a",
        "{line}: one of {kg:weight}.",
        "{line}: {count:,} of {kg:weight}.",
        1200,
        line="{x}",
        kg=100,
        units=IMPERIAL,
    )
    assert str(said.then(None, message("b", "Next."))) == "{x}: 1,200 of 220.5 lb. Next."


def test_a_long_time_is_told_in_days():
    said = [message("a", "{time:days}", time=timedelta(hours=hours)).text for hours in (3.5, 24, 53)]
    assert said == ["3 h 30 min", "1 day", "2 days 5 h"]
