"""Fills in the templates. Every value is escaped unless it is one of our own files."""

from __future__ import annotations

import base64
import functools
import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import slxpy

MOST_BYTES = 4_900_000
_FOLDER = Path(__file__).parent
_SCRIPTS = ("dom", "film", "placing", "flow", "diagram", "pucks", "player", "live", "start")
_STYLES = ("page", "charts", "animation")
_JSON_ESCAPES = {ord("<"): "\\u003c", ord(">"): "\\u003e", ord("&"): "\\u0026"}


@functools.cache
def _environment() -> Any:
    import jinja2

    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


@functools.cache
def _assets() -> dict[str, str]:
    def joined(names: tuple[str, ...], suffix: str) -> str:
        files = [_FOLDER / "static" / f"{name}.{suffix}" for name in names]
        return "\n".join(file.read_text(encoding="utf-8") for file in files)

    script = f'"use strict";\n{joined(_SCRIPTS, "js")}'
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return {"script": script, "script_hash": digest, "style": joined(_STYLES, "css")}


def as_json(data: Any) -> str:
    """JSON that cannot close the script element that holds it."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).translate(_JSON_ESCAPES)


def render(template: str, **values: Any) -> str:
    """The text of a template."""
    text: str = _environment().get_template(template).render(values)
    return text


def render_page(template: str, **values: Any) -> bytes:
    """A whole page, with its style and script inside it."""
    text = render(template, **_assets(), version=slxpy.__version__, **values)
    return text.encode("utf-8", errors="replace")


def within_size(page_with: Callable[[int], bytes]) -> bytes:
    """The page with as many rows to a table as leave it under the limit."""
    most_rows = 1000
    while len(page := page_with(most_rows)) > MOST_BYTES and most_rows > 1:
        most_rows //= 3
    return page
