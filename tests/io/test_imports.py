"""The import contracts skip imports for type checking, so the readers must have none."""

from cosim.paths import PACKAGE


def test_no_import_is_hidden_from_the_contracts():
    sources = [*(PACKAGE / "io").rglob("*.py"), *(PACKAGE / "weather").glob("*.py")]
    assert sources
    assert [path for path in sources if b"TYPE_CHECKING" in path.read_bytes()] == []
