import codecs
import io
import sys

import pytest

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.files.text import decode, name_of, parse_json, read_bytes, read_text

TEXT = "Größe – µ\n1.5\n"


@pytest.mark.parametrize(
    "raw",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "cp1252", "utf-16-le", "utf-16-be")),
        codecs.BOM_UTF16_LE + TEXT.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        codecs.BOM_UTF32_LE + TEXT.encode("utf-32-le"),
        codecs.BOM_UTF32_BE + TEXT.encode("utf-32-be"),
        codecs.BOM_UTF8 + TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.encode() + b"\x1a",
    ],
)
def test_every_encoding_gives_the_same_text(raw):
    assert decode(raw) == TEXT


@pytest.mark.parametrize("raw", [bytes(64), bytes(range(256)), b"\xff\xfe1", b"1\x81", b"a\x01b"])
def test_binary_data_is_refused(raw):
    with pytest.raises(QaaError, match="binary"):
        decode(raw)


def test_read_text_names_a_binary_file(tmp_path):
    (tmp_path / "blob").write_bytes(bytes(8))
    with pytest.raises(QaaError, match=r"blob.*binary"):
        read_text(tmp_path / "blob")


@pytest.mark.parametrize(
    ("name", "cause"), [("absent", "no such file"), (".", "directory"), ("a\0b", "file name")]
)
def test_unreadable_paths(tmp_path, name, cause):
    with pytest.raises(QaaError, match=cause):
        read_bytes(tmp_path / name)


def test_a_long_path_keeps_its_end():
    assert name_of("folder/" * 50 + "data.csv") == repr("…" + ("folder/" * 50 + "data.csv")[-59:])


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("1\r\n".encode("utf-16"))))
    assert read_text("-") == "1\n"


def test_size_limit_on_a_file(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    path = tmp_path / "data"
    path.write_bytes(b"1" * 10)
    assert read_bytes(path) == b"1" * 10
    path.write_bytes(b"1" * 11)
    with pytest.raises(QaaError, match="limit of 10 bytes"):
        read_bytes(path)


def test_a_stream_is_not_read_past_the_limit(monkeypatch):
    stream = io.BytesIO(bytes(1000))
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
    with pytest.raises(QaaError, match="standard input is larger"):
        read_bytes("-")
    assert stream.tell() == 11


def test_brackets_in_json_strings_are_not_nesting():
    text = '{"a": [1, 2.5, null], "b": "\\"' + "[" * 500 + '"}'
    assert parse_json(text, "the report") == {"a": [1, 2.5, None], "b": '"' + "[" * 500}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not valid JSON"),
        ("[1,\n2 3]", "line 2, column 3"),
        pytest.param("[" * 100_000, "nested", id="deep"),
        pytest.param("9" * 5000, "not a finite", id="huge integer"),
        ('["NaN",\nNaN]', "'NaN' on line 2"),
        ("[-Infinity]", "not a finite"),
        ("[1e999]", "not a finite"),
        ('{"a": 1, "a": 2}', "'a' twice"),
    ],
)
def test_bad_json(text, cause):
    with pytest.raises(QaaError, match=f"^the report .*{cause}"):
        parse_json(text, "the report")
