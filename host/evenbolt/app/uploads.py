"""Files that come with a form. A form that is shown again carries them on, as text."""

import base64
import contextlib
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import flask

from evenbolt.app.troubles import FieldError
from evenbolt.errors import InputError
from evenbolt.records.report.pictures import picture_type

MAX_UPLOAD_MB = 10
MAX_REQUEST_BYTES = 3 * MAX_UPLOAD_MB * 2**20  # a new file, and the one before it as text
_MOST_NAME_LETTERS = 100


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes

    @property
    def as_text(self) -> str:
        return base64.b64encode(self.data).decode()

    @contextlib.contextmanager
    def on_disk(self) -> Iterator[Path]:
        """For the readers of files. Their errors then call it by the user's own name for it."""
        suffix = Path(self.name).suffix
        with tempfile.TemporaryDirectory(prefix="evenbolt-") as folder:
            path = Path(folder, "upload" + suffix * bool(re.fullmatch(r"\.\w{1,8}", suffix)))
            path.write_bytes(self.data)
            try:
                yield path
            except InputError as error:
                raise InputError(str(error).replace(str(path), self.name)) from None


def uploaded(field: str) -> Upload | None:
    request = flask.request
    if (file := request.files.get(field)) and file.filename:
        name, data = file.filename, file.read()
    elif kept := request.form.get(f"{field}_kept"):
        try:
            name, data = request.form.get(f"{field}_name", ""), base64.b64decode(kept)
        except ValueError:
            raise FieldError(field, "bad_file") from None
    else:
        return None
    if len(data) > MAX_UPLOAD_MB * 2**20:
        raise FieldError(field, "too_large", limit=MAX_UPLOAD_MB)
    return Upload(name[-_MOST_NAME_LETTERS:], data)


def uploaded_picture(field: str) -> Upload | None:
    picture = uploaded(field)
    if picture and not picture_type(picture.data):
        raise FieldError(field, "bad_picture")
    return picture
