"""Reading text as editors save it, and writing it so that a failure loses nothing."""

import codecs
import gzip
import io
import os
import re
import secrets
import shutil
import zlib
from collections.abc import Iterator
from pathlib import Path

from ..errors import TsaiKuoError, brief, warn
from ..limits import MAX_FILE_BYTES

FilePath = str | os.PathLike[str]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_GZIP_MARK = b"\x1f\x8b"
_LINE = re.compile(r"([^\r\n]*)(?:\r*\n|\r|\Z)")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b"))


def _checked(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise TsaiKuoError(f"{brief(path)} is not a path. Give the file's name as a str or a Path.")
    return Path(path)


def read_bytes(path: FilePath) -> bytes:
    """A whole file, unpacked if it is gzipped, unless it is too large."""
    too_large = f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MiB. Minimise it, or split it."
    try:
        with _checked(path).open("rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                raise TsaiKuoError(too_large)
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise TsaiKuoError(f"Cannot read {brief(str(path))}: {error.strerror}. Check the path.") from error
    if data.startswith(_GZIP_MARK) and len(data) <= MAX_FILE_BYTES:
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise TsaiKuoError(f"{path} is a gzip file that is cut or damaged: {error}. Copy it again.") from error
    if len(data) > MAX_FILE_BYTES:
        raise TsaiKuoError(too_large)
    return data


def name_of(path: FilePath) -> str:
    """The file's name without its ending, and without `.gz`."""
    path = Path(path)
    return (Path(path.stem) if path.suffix.lower() == ".gz" else path).stem


def read_text(path: FilePath) -> str:
    """A file's text, from UTF-8, UTF-16, UTF-32 or, failing those, Windows-1252."""
    data = read_bytes(path)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) // 3:
        encoding = "utf-16-be" if data[0:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding.startswith("utf-8"):
            # The syntax is ASCII, so a wrong guess can only misspell a name or a comment.
            return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
        line = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
        raise damage(path, line, f"the {encoding} text is cut or damaged. Save it again as UTF-8.") from error


def read_lines(path: FilePath) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, stripped, with their numbers."""
    text = read_text(path).rstrip("\x1a")
    if not text.isascii():
        text = text.translate(_INVISIBLE)
    for number, match in enumerate(_LINE.finditer(text), 1):
        if line := match.group(1).strip():
            yield number, line


def warn_if_cut(path: FilePath, line: int, word: str) -> None:
    """Warns if the file stops right at this word of this line, where a longer word would have meant something else."""
    text = read_text(path).rstrip("\x1a")
    if text.lower().endswith(word.lower()) and len(re.findall(r"\r*\n|\r", text)) < line:
        warn(
            f"{path}, line {line}: the file has no last line end, so {brief(word)} may have been cut short. "
            "It is read as it stands. If the file is whole, end it with a new line."
        )


def damage(path: FilePath, line: int, cause: str) -> TsaiKuoError:
    """The error for a fault in a file."""
    return TsaiKuoError(f"{path}, line {line}: {cause}")


def count_in(word: str) -> int | None:
    """A count written in ASCII digits, or None."""
    return int(word) if word.isascii() and word.isdigit() and len(word) <= 18 else None


def write_atomically(path: FilePath, text: str) -> None:
    """Writes beside the file and renames, so the file is always the old one or the new one, whole."""
    target = _checked(path).resolve()
    draft = target.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        try:
            with draft.open("x", encoding="utf-8", newline="\n") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise TsaiKuoError(
            f"Cannot write {path}: {error.strerror or error}. An existing file is unchanged; "
            "choose a folder that exists, is writable and has room."
        ) from error
