"""Text from bytes, in the encodings that people save it in."""

import codecs
import locale
import re
from collections.abc import Callable

from mudline.common.messages import Notice

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]")  # how surrogateescape holds a byte that is not UTF-8
_EAST_ASIAN, _WESTERN = ("cp949", "gb18030", "cp932", "euc_jp", "cp950"), ("cp850", "mac_roman")
_SHIFT_TO_JAPANESE = b"\x1b$B"
_LINES_TRIED = 200


def decode(content: bytes, familiarity: Callable[[str], int] | None = None) -> str:
    """Text with plain line ends, from UTF-8, UTF-16 or UTF-32 or, failing those, Windows' ANSI.

    ANSI is this computer's own code page if the text fits it, and the Western one if not. A stray byte in
    UTF-8, such as a pasted °, is read as Western ANSI by itself.

    `familiarity` counts the known words in a text. Given it, the legacy encodings of East Asia, DOS and the
    Macintosh are tried too, and the one with the most is kept. Detectors misjudge text as short as a header.
    """
    encoding = (familiarity and _most_familiar(content, familiarity)) or _encoding(content) or "cp1252"
    if encoding == "utf-8":
        text = content.decode(errors="surrogateescape")
        text = _STRAY.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    else:
        text = content.decode(encoding, errors="replace")
    # DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _most_familiar(content: bytes, familiarity: Callable[[str], int]) -> str | None:
    """A legacy encoding, if it gives more known words than the usual reading does."""
    if content.isascii():
        return "iso2022_jp" if _SHIFT_TO_JAPANESE in content else None
    usual = _encoding(content) or "cp1252"
    if usual.startswith(("utf-16", "utf-32")) or content.startswith(codecs.BOM_UTF8):
        return None
    lines = [line[:1000] for line in content.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:_LINES_TRIED])
    best, most = None, familiarity(decode(sample))
    is_utf8 = usual == "utf-8" and _length_in(usual, content) is not None
    if is_utf8 and most:
        return None
    # A short text in pairs of bytes may be valid UTF-8 by chance. Western text never is.
    for encoding in _EAST_ASIAN if is_utf8 else (*_EAST_ASIAN, *_WESTERN):
        count = familiarity(sample.decode(encoding, errors="replace"))
        if count > most and (usual != "utf-8" or _length_in(encoding, content) is not None):
            best, most = encoding, count
    return best


def _encoding(content: bytes) -> str | None:
    """None if nothing points to one."""
    if marked := next((name for mark, name in _MARKS if content.startswith(mark)), None):
        return marked
    if content[:200].count(0) > len(content[:200]) / 4:
        return "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    if _length_in("utf-8", content) is not None:
        return "utf-8"
    local = locale.getencoding()
    length = _length_in(local, content)
    # Anything fits a code page of single bytes, but to fit one of pairs, such as Korea's, is evidence.
    if length in (None, len(content)) and _is_mostly_utf8(content):
        return "utf-8"
    return None if length is None else local


def _length_in(encoding: str, content: bytes) -> int | None:
    try:
        return len(content.decode(encoding))
    except (UnicodeDecodeError, LookupError):
        return None


def _is_mostly_utf8(content: bytes) -> bool:
    sound = content.decode(errors="ignore")
    beyond_ascii = len(sound) - len(sound.encode("ascii", errors="ignore"))
    return beyond_ascii >= len(content) - len(sound.encode())


def encoding_doubts(content: bytes, familiarity: Callable[[str], int] | None = None) -> tuple[Notice, ...]:
    """A warning if `decode` had to fall back on Western ANSI, and got what no Western language writes."""
    if _encoding(content) or b"\0" in content or (familiarity and _most_familiar(content, familiarity)):
        return ()
    if not re.search(rb"[\x80-\xff]{3}|\xc3[\x80-\xbf]|[\x81-\x83].[\x81-\x83]", content):
        return ()
    doubt = "The file is not UTF-8, and its names and titles may be misread. Save it as UTF-8."
    return (Notice("encoding", doubt),)
