"""Reading users' files in any common encoding, and writing files atomically."""

import codecs
import os
import re
import secrets
import stat
import tempfile
import unicodedata
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from .errors import InputError, naming
from .input_limits import MAX_FILE_BYTES

StrPath = str | os.PathLike[str]

_PICTURES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp850",
    "mac_roman",
    "cp932",
    "gbk",
    "cp949",
    "big5",
]
# A byte that Windows-1252 lacks, a run of accents, a sign inside a word, or an accented capital after a small letter.
_NOT_WESTERN = re.compile(
    r"\ufffd|[^\x00-\x7f\xa0]{4}|[a-z][\xa1-\xac\xae\xaf\xb1-\xb3\xb5\xb6\xb8-\xbf\u0192\u02c6\u201a\u201e\u2020\u2021][a-z]"
    r"|[a-z][\u0152\u0160\u0178\u017d]"
)
# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


def read_bytes(path: StrPath) -> bytes:
    too_large = InputError(f"{path}: the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                raise too_large
            data = file.read(MAX_FILE_BYTES + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise too_large
    return data


def read_text(path: StrPath) -> str:
    data = read_bytes(path)
    with naming(path):
        return decode_text(data)


def decode_text(data: bytes) -> str:
    """Text with `\\n` line ends. Raises an `InputError` that does not yet name the file."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:400]:
        encoding = _unmarked_utf16(data[:400])
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or (error.reason == "unexpected end of data" and not data[: error.start].isascii()):
            raise InputError(f"byte {error.start}: the file is damaged, cut off or not text") from None
        text = _decode_code_page(data)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _unmarked_utf16(head: bytes) -> str:
    """Its digits, separators and line ends put many NULs at every other place."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > max(2, len(head) // 20, min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    line = head.count(b"\n", 0, head.index(0)) + 1
    raise InputError(f"line {line}: it holds a NUL byte, so the file is damaged or not text")


def _decode_code_page(data: bytes) -> str:
    """A short table holds too little to detect its code page, so the commonest wins if it looks like words."""
    encoding, western = "cp1252", data.decode("cp1252", "replace")
    if _NOT_WESTERN.search(western):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*", data[:1_000_000]))
        if (guess := from_bytes(words, cp_isolation=_CODE_PAGES).best()) is not None:
            encoding = guess.encoding
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        raise InputError("the file is not text in any known encoding; save it as UTF-8") from None
    warnings.warn(
        f"a file that is not UTF-8 was read as {encoding}; if names look wrong, save it as UTF-8", UnicodeWarning, 2
    )
    return text


def ensure_writable(path: StrPath) -> None:
    """Fail now if `write_atomically` would fail later. Leaves nothing behind."""
    if os.path.isdir(path):
        raise InputError(f"{path}: cannot write the file: it is a folder")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise InputError(f"{path}: cannot write the file: it is read-only")
    if _is_stream(path):
        return
    try:
        probe = _temporary_beside(Path(path).resolve())
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror}") from None


def check_picture_path(path: StrPath) -> None:
    ensure_writable(path)
    if Path(path).suffix.lower() not in _PICTURES:
        raise InputError(f"{path}: cannot draw in this format; end the name in {', '.join(_PICTURES)}")


def refuse_overwriting(inputs: Iterable[StrPath], outputs: Iterable[StrPath]) -> None:
    """No output may replace an input, or another output."""
    taken = list(inputs)
    for path in outputs:
        for other in taken:
            if _same_file(path, other):
                alias = "" if os.fspath(path) == os.fspath(other) else f", {other}"
                raise InputError(f"{path}: this would overwrite another file of this command{alias}; give another name")
        taken.append(path)


def _same_file(first: StrPath, second: StrPath) -> bool:
    """Also through links, and on a disk that ignores case. Neither file has to exist."""
    one, other = Path(os.path.realpath(first)), Path(os.path.realpath(second))
    if one == other:
        return True
    with suppress(OSError):
        if one.samefile(other) and one.stat().st_ino:  # some network disks number no file
            return True
    if _folded(one.name) != _folded(other.name) or not _same_file(one.parent, other.parent):
        return False
    return one.name == other.name or _taken_for_one(one.parent, one.name, other.name)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold().rstrip(". ")


def _taken_for_one(folder: Path, name: str, other_name: str) -> bool:
    """Only the disk knows which spellings it tells apart, so try them. If that fails, assume the worst."""
    try:
        with tempfile.TemporaryDirectory(prefix=".", dir=folder) as probe:
            Path(probe, name).touch()
            return Path(probe, other_name).exists()
    except OSError:
        return True


def write_atomically(path: StrPath, content: str | bytes) -> None:
    """Replace the file in one step, so that a crash leaves either the old content or the new."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    temporary = _temporary_beside(target)
    try:
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        os.replace(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)


def _is_stream(path: StrPath) -> bool:
    """A device or a pipe is written to, never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _temporary_beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
