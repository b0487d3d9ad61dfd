"""Bytes to text, in whatever encoding a spreadsheet chose."""

import codecs
import json
import re
from itertools import islice

from app.importing.code_pages import likeliest_code_page
from app.importing.tables.reading import Findings, Reading
from solver.internal import shown

_SAMPLES, _SAMPLE_BYTES = 5_000, 200_000
_FOREIGN = re.compile(rb"[\x80-\xff][^\r\n]*")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_IN_A_WORD = re.compile(rb"[A-Za-z\x80-\xff][\x81-\x9f\xa1-\xff]|[\x81-\x9f\xa1-\xff][A-Za-z]")
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19]")
# The detector uses the web's names, which stand for Windows' larger sets.
_WINDOWS = {"shift_jis": "cp932", "euc-kr": "cp949", "big5": "cp950", "windows-874": "cp874"}


def decoded(content: bytes, reading: Reading, findings: Findings) -> str:
    # JSON's rule fits any text that begins in ASCII: a byte-order mark, or else where the NULs are.
    encoding: str = json.detect_encoding(content)
    if encoding == "utf-8" and reading.encoding:
        encoding = _known(reading, findings)
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        if encoding != "utf-8" or reading.encoding or _is_mostly_utf8(content):
            line = content[:start].decode("latin-1").count("\n") + 1
            cause = (
                f"line {line} has a character that is not valid {encoding.upper()}. Retype it, "
                f"or set {reading.prefix}encoding."
            )
            raise findings.refusal("encoding", cause) from None
        text = _legacy(content, reading, findings)
    if len(_CONTROLS.findall(text, 0, 2000)) > 20:
        raise findings.refusal("unsupported_file", "this is neither a CSV file nor a workbook.")
    text = text.replace("\0", "") if "\0" in text else text
    return text.removeprefix("\ufeff").removesuffix("\x1a")


def _known(reading: Reading, findings: Findings) -> str:
    try:
        name = codecs.lookup(reading.encoding or "").name
        # Python also calls some transformations encodings.
        if name not in ("idna", "punycode", "utf-7") and "escape" not in name and "a".encode(name):
            return name
    except (LookupError, ValueError):
        pass
    cause = f"{reading.prefix}encoding is {shown(reading.encoding)}; use one such as windows-1252."
    raise findings.refusal("encoding", cause)


def _foreign_lines(content: bytes) -> bytes:
    """The first stretches that are not ASCII, each with the text that leads up to it."""
    found = islice(_FOREIGN.finditer(content), _SAMPLES)
    pieces = (content[max(each.start() - 12, 0) : each.end()] for each in found)
    return b"\n".join(dict.fromkeys(piece.splitlines()[-1] for piece in pieces))[:_SAMPLE_BYTES]


def _is_mostly_utf8(content: bytes) -> bool:
    sample = _foreign_lines(content)
    return len(_UTF8_LETTER.findall(sample)) > 2 * sample.decode(errors="replace").count("\ufffd")


def _legacy(content: bytes, reading: Reading, findings: Findings) -> str:
    sample = _foreign_lines(content)
    # A lone £ or € is no evidence of a language.
    name = likeliest_code_page(sample) if _IN_A_WORD.search(sample) else "windows-1252"
    name = _WINDOWS.get(name, name)
    try:
        text = content.decode(name)
    except (UnicodeError, LookupError):
        cause = (
            "this is not text in a known encoding. Save it as CSV UTF-8 or XLSX, or set "
            f"{reading.prefix}encoding."
        )
        raise findings.refusal("encoding", cause) from None
    word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", sample[:2000].decode(name, "ignore"))
    example = f", which gives {shown(word[0])}" if word else ""
    findings.warn(
        "encoding_guessed",
        f"it is not Unicode, and was read as {name}{example}. If that looks wrong, set "
        f"{reading.prefix}encoding.",
    )
    return text
