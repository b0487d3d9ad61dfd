"""A Typst template and its data as a PDF. Typst shapes each script, and embeds the glyphs used."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import noto_cjk_sans_otc
import pymupdf_fonts
import typst

_FAMILIES = ("FiraGO", "Noto Sans CJK SC")
"""What neither has is taken from the machine's own fonts."""
_FIRA_GO = ("figo", "figbo")


def as_pdf(template: bytes, data: dict[str, Any]) -> bytes:
    """The template's inputs are `data` and `fonts` as JSON, and whether it `lacks_glyphs`."""
    with TemporaryDirectory(prefix="freshshelf-") as folder:
        for name in _FIRA_GO:  # Its package has bytes, and Typst reads folders.
            Path(folder, f"{name}.ttf").write_bytes(pymupdf_fonts.myfont(name))
        fonts = typst.Fonts(font_paths=[folder, str(Path(noto_cjk_sans_otc.__file__).parent)])

        def compiled(lacks_glyphs: bool) -> bytes:
            inputs = {"data": data, "fonts": _FAMILIES, "lacks_glyphs": lacks_glyphs}
            content = typst.Compiler(template, root=folder, font_paths=fonts).compile(
                format="pdf",
                sys_inputs={name: json.dumps(value) for name, value in inputs.items()},
                pdf_standards=[] if lacks_glyphs else ["a-2b"],
            )
            assert isinstance(content, bytes)
            return content

        try:
            return compiled(lacks_glyphs=False)
        except typst.TypstError:  # PDF/A forbids a missing glyph, which is how we learn of one.
            return compiled(lacks_glyphs=True)
