"""Every code is well formed, is used, and is given the values that its message names."""

import ast
import re
from functools import cache

from cosim.diagnostics.codes import AREAS, CODES
from cosim.diagnostics.reference import reference_page
from cosim.diagnostics.templates import outline
from cosim.paths import PACKAGE

BY_NAME = {f"{area.__name__}.{code.name}": code for area in AREAS for code in area}
FOR_THE_ENGINEER = re.compile(r"\bcosim [a-z]|\[[a-z_]+\]|\b[a-z]+[._][a-z_]{2,}\b| --[a-z]")


@cache
def nodes():
    trees = (ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py"))
    return [node for tree in trees for node in ast.walk(tree)]


def test_each_code_is_unique_and_is_its_name_in_lower_case():
    assert len(CODES) == sum(len(area.__members__) for area in AREAS)
    assert [code for code in CODES.values() if code != code.name.lower()] == []


def test_each_code_is_used():
    used = {ast.unparse(node) for node in nodes() if isinstance(node, ast.Attribute)}
    assert BY_NAME.keys() - used == set()


def test_each_note_is_given_the_values_of_its_message():
    """Many notes are made only on rare input, where a wrong value would be a crash."""
    calls = [
        node
        for node in nodes()
        if isinstance(node, ast.Call) and node.args and ast.unparse(node.func) == "Note"
    ]
    wrong = [
        ast.unparse(call)
        for call in calls
        if (code := BY_NAME.get(ast.unparse(call.args[0])))
        and all(keyword.arg for keyword in call.keywords)
        and {keyword.arg for keyword in call.keywords} != code.message.value_names
    ]
    assert calls
    assert wrong == []


def test_the_manual_lists_the_codes():
    page = (PACKAGE.parent / "docs" / "warnings.md").read_text(encoding="utf-8")
    assert page == reference_page(), "Run: python -m cosim.diagnostics docs/warnings.md"


def test_a_client_is_told_of_no_key_column_or_command():
    warnings = [code.message for code in CODES.values() if code.message.level == "warning"]
    texts = {m.code: re.sub("‹.*?›", "", outline(m.client or m.text)) for m in warnings}
    assert {code: text for code, text in texts.items() if FOR_THE_ENGINEER.search(text)} == {}
