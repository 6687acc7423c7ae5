import subprocess
import sys

import pytest

from cosim.errors import InputError
from cosim.io import MAX_BYTES, read_text

GREEK = 'name = "Χανιά"  # θερμοκρασία, °C\nseed = 1\n'
GERMAN = 'name = "Zürich"  # Größe, m²\nseed = 1\n'
UNICODE = [
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "utf-32-le",
    "utf-32-be",
]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("text", "encoding"),
    [*((GREEK, name) for name in [*UNICODE, "cp1253"]), (GERMAN, "cp1252"), (GERMAN, "latin-1")],
)
def test_any_encoding_and_line_end(tmp_path, text, encoding, newline):
    path = tmp_path / "τα αρχεία μου.txt"
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert read_text(path) == text


def test_padding_and_pasted_spaces(tmp_path):
    (tmp_path / "a").write_bytes("a\u00a0= 1\0\0\nb = 2\n\x1a".encode())
    assert read_text(tmp_path / "a") == "a = 1\nb = 2\n"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0\x08\x06", "not a text file"),
        (bytes(5000), "not a text file"),
        ("abc".encode("utf-16")[:-1], "damaged"),
    ],
    ids=["image", "zeros", "cut short"],
)
def test_what_is_not_text_is_refused(tmp_path, content, words):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError, match=words):
        read_text(tmp_path / "a")


def test_missing_file_and_folder(tmp_path):
    (tmp_path / "athens.epw").touch()
    with pytest.raises(InputError, match=r"no such file. Did you mean 'athens.epw'"):
        read_text(tmp_path / "athen.epw")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_size_limit(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 100 MB"):
        read_text(tmp_path / "big")


def test_import_is_light():
    code = "import sys, cosim.io; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_one_legacy_letter_does_not_garble_a_utf8_file(tmp_path):
    path = tmp_path / "model.idf"
    path.write_bytes("Zone, Νότια στέγη; ! at 20 ".encode() + "°C".encode("cp1252"))
    assert read_text(path) == "Zone, Νότια στέγη; ! at 20 °C"
