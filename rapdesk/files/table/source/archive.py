"""The zip archive that an XLSX or ODS workbook is."""

import io
import zipfile
from urllib.parse import unquote

from rapdesk.core.errors import RapDeskError
from rapdesk.core.limits import MAX_FILE_BYTES
from rapdesk.files.disk import TOO_LARGE


class WorkbookZip:
    """Finds a part whatever the case of its name, as spreadsheet programs do."""

    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        if sum(entry.file_size for entry in self._zip.infolist()) > MAX_FILE_BYTES:
            raise RapDeskError(
                f"the workbook, unpacked, {TOO_LARGE}. Copy the table to a workbook of its own."
            )
        self._names = {_key(name): name for name in self._zip.namelist()}

    def __contains__(self, path: str) -> bool:
        return _key(path) in self._names

    def read(self, path: str) -> bytes:
        content = self._zip.read(self._names.get(_key(path), path))
        # No workbook declares entities, which can expand without bound.
        if b"<!DOCTYPE" in (content.replace(b"\0", b"") if b"\0" in content[:4] else content):
            raise ValueError("it declares a document type")
        return content


def _key(path: str) -> str:
    return unquote(path).replace("\\", "/").lstrip("/").lower()
