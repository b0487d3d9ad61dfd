"""A Typst template and its data as a PDF. Typst shapes each script, and embeds the glyphs used.

It keeps the layouts of its last ten documents, which can be gigabytes, so this file is run as a
process for each one. It imports nothing of ours, so that the process starts quickly.
"""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

_FAMILIES = ("FiraGO", "Noto Sans CJK SC")
"""What neither has is taken from the machine's own fonts."""
_FIRA_GO = ("figo", "figbo")
_MOST_SECONDS = 120


def as_pdf(template: str, data: dict[str, Any]) -> bytes:
    """The template's inputs are `data` and `fonts` as JSON, and whether it `lacks_glyphs`."""
    with TemporaryDirectory(prefix="freshshelf-") as folder:
        done = subprocess.run(
            [sys.executable, "-P", __file__, folder],
            input=json.dumps([template, data]).encode(),
            capture_output=True,
            timeout=_MOST_SECONDS,
        )
    if done.returncode:
        raise RuntimeError(f"Typst failed: {done.stderr.decode(errors='replace')[-2000:]}")
    return done.stdout


def _typeset(folder: str, template: str, data: dict[str, Any]) -> bytes:
    import noto_cjk_sans_otc
    import pymupdf_fonts
    import typst

    for name in _FIRA_GO:  # Its package has bytes, and Typst reads folders.
        Path(folder, f"{name}.ttf").write_bytes(pymupdf_fonts.myfont(name))
    fonts = typst.Fonts(font_paths=[folder, str(Path(noto_cjk_sans_otc.__file__).parent)])

    def compiled(lacks_glyphs: bool) -> bytes:
        inputs = {"data": data, "fonts": _FAMILIES, "lacks_glyphs": lacks_glyphs}
        content = typst.Compiler(template.encode(), root=folder, font_paths=fonts).compile(
            format="pdf",
            sys_inputs={name: json.dumps(value) for name, value in inputs.items()},
            pdf_standards=[] if lacks_glyphs else ["a-2b"],
            pdf_tags=False,
        )
        assert isinstance(content, bytes)
        return content

    try:
        return compiled(lacks_glyphs=False)
    except typst.TypstError:  # PDF/A forbids a missing glyph, which is how we learn of one.
        return compiled(lacks_glyphs=True)


if __name__ == "__main__":
    sys.stdout.buffer.write(_typeset(sys.argv[1], *json.load(sys.stdin.buffer)))
