"""Guesses the code page of text that is not Unicode."""

_WINDOWS_PAGES = (
    *(f"cp{number}" for number in (874, 932, 949, 950, *range(1250, 1258))),
    "gb18030",
)


def likeliest_code_page(sample: bytes) -> str:
    """By Firefox's detector, which is the better on a few words, if it is installed.

    It has no wheels for most platforms from Python 3.14, and there chardet stands in.
    """
    try:
        from chardetng_py import detect
    except ImportError:
        import chardet

        guess = chardet.detect(sample, include_encodings=_WINDOWS_PAGES)["encoding"]
        return (guess or "windows-1252").lower()
    return str(detect(sample)).lower()
