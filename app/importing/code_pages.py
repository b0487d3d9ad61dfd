"""Guesses the code page of text that is not Unicode."""

import re

_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257")
_OTHERS = ("cp874", "cp932", "cp949", "cp950", "cp1251", "cp1253", "cp1255", "cp1256", "gb18030")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")


def likeliest_code_page(sample: bytes) -> str:
    """By Firefox's detector, which is the better on a few words, if it is installed.

    It has no wheels for most platforms from Python 3.14, and there chardet stands in.
    """
    try:
        from chardetng_py import detect
    except ImportError:
        return _by_chardet(sample)
    return str(detect(sample)).lower()


def _by_chardet(sample: bytes) -> str:
    """Left alone it takes "Äpfel" for Chinese, so words that are mostly ASCII count as Latin."""
    import chardet

    letters = b"".join(word for word in _WORD.findall(sample) if not word.isascii())
    is_latin = 2 * len(letters.decode("ascii", "ignore")) > len(letters)
    guess = chardet.detect(sample, include_encodings=_LATIN if is_latin else _LATIN + _OTHERS)
    return (guess["encoding"] or "windows-1252").lower()
