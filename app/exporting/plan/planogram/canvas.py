"""SVG elements. Attributes carry all styling, so a strict Content-Security-Policy allows it."""

from xml.etree.ElementTree import Element, SubElement

from app.exporting.writers.terminal import printable

INK = "#1c2621"
FAINT_INK = "#55615a"
MARGIN = 12.0


def add(parent: Element, tag: str, content: str | None = None, **attributes: object) -> Element:
    """A new child element. An underscore in an attribute's name stands for a hyphen."""
    values = {
        name.replace("_", "-"): f"{round(value, 2):.10g}"
        if isinstance(value, float)
        else str(value)
        for name, value in attributes.items()
    }
    element = SubElement(parent, tag, values)
    element.text = content and printable(content)
    return element


def box(parent: Element, x: float, y: float, width: float, height: float, **style: object) -> None:
    add(parent, "rect", None, x=x, y=y, width=width, height=height, **style)


def write(parent: Element, x: float, y: float, text: str, size: float, **style: object) -> None:
    add(parent, "text", text, x=x, y=y, font_size=size, **style)
