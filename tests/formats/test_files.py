"""Text as editors save it, and writing that loses nothing."""

import gzip
import warnings

import pytest

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.formats import files

TEXT = "p cnf 1 1\nc café\n\n  1 0\n"
LINES = [(1, "p cnf 1 1"), (2, "c café"), (4, "1 0")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_lines_keep_their_numbers(write, encoding, ending):
    assert list(files.read_lines(write(TEXT.replace("\n", ending).encode(encoding)))) == LINES


def test_invisible_marks_are_dropped(write):
    assert list(files.read_lines(write(TEXT.replace("1 0", "\ufeff1\u200b 0").encode() + b"\x1a"))) == LINES


def test_a_cut_character_names_its_line(write):
    with pytest.raises(TsaiKuoError, match="line 4: the utf-16 text is cut"):
        files.read_text(write(TEXT.encode("utf-16")[:-1]))


def test_a_small_gzip_file_may_not_unpack_past_the_limit(write, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 1000)
    assert files.read_bytes(write(gzip.compress(b"0" * 1000))) == b"0" * 1000
    with pytest.raises(TsaiKuoError, match="larger than the limit"):
        files.read_bytes(write(gzip.compress(b"0" * 1001)))


@pytest.mark.parametrize("path", [3, None, b"a.pla", "a\0b"])
def test_what_is_no_path(path):
    with pytest.raises(TsaiKuoError, match="is not a path"):
        files.read_bytes(path)


def test_names():
    assert list(map(files.name_of, ["a/adder.aig", "uf20.cnf.GZ", "v1.2.pla"])) == ["adder", "uf20", "v1.2"]


def test_a_count_is_plain_ascii_digits():
    assert files.count_in("007") == 7
    assert {files.count_in(word) for word in ("", "-1", "+1", "1_0", "1.0", "²", "٣", "9" * 19)} == {None}


@pytest.mark.parametrize(("data", "count"), [(b"a\n12", 1), (b"a\n12\n", 0), (b"a\n12\nc 12", 0)])
def test_only_a_word_that_ends_the_file_may_be_cut(write, data, count):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        files.warn_if_cut(write(data), 2, "12")
    assert len(caught) == count


def test_writing_goes_through_a_link_and_keeps_the_mode(write, tmp_path):
    target, link = write("old"), tmp_path / "link"
    target.chmod(0o640)
    link.symlink_to(target)
    files.write_atomically(link, "new\n")
    assert (link.is_symlink(), target.read_bytes(), target.stat().st_mode & 0o777) == (True, b"new\n", 0o640)
    assert set(tmp_path.iterdir()) == {target, link}


def test_writing_onto_a_folder_leaves_no_draft(tmp_path):
    (tmp_path / "taken").mkdir()
    with pytest.raises(TsaiKuoError, match="Cannot write"):
        files.write_atomically(tmp_path / "taken", "text")
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]
