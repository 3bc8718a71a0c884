"""A user's picture, in a page that stands alone. No SVG, which could hold a script."""

import base64
import re

_TYPES = {
    "image/png": re.compile(rb"\x89PNG\r\n\x1a\n"),
    "image/jpeg": re.compile(rb"\xff\xd8\xff"),
    "image/webp": re.compile(rb"RIFF....WEBP", re.DOTALL),
}


def picture_type(data: bytes) -> str | None:
    return next((name for name, start in _TYPES.items() if start.match(data)), None)


def picture_url(data: bytes) -> str:
    kind = picture_type(data)
    return f"data:{kind};base64,{base64.b64encode(data).decode()}" if kind else ""
