"""Bounded reads, and writes that replace a file whole or not at all."""

import errno
import json
import os
import secrets
import stat
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.model.limits import MAX_FILE_BYTES

TOO_LARGE = f"is larger than the limit of {MAX_FILE_BYTES // 1_000_000} MB"
_WRITE_REMEDIES = {
    errno.ENOSPC: "Free some space or choose another disk.",
    errno.ENOENT: "Choose a folder that exists.",
}


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = (
                b""
                if (large := os.fstat(file.fileno()).st_size > MAX_FILE_BYTES)
                else file.read(MAX_FILE_BYTES + 1)
            )
    except (OSError, ValueError) as error:
        raise RapDeskError(
            f"{path}: cannot be read ({_reason(error)}). Check its name and permissions."
        ) from None
    if large or len(content) > MAX_FILE_BYTES:
        raise RapDeskError(f"{path}: the file {TOO_LARGE}. Split it or remove what is not needed.")
    return content


def parse_json(content: bytes) -> Any:
    """JSON in UTF-8, -16 or -32, with or without a byte-order mark."""
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise RapDeskError(
            f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}). "
            "Correct it there, or use a complete copy if the file was cut short."
        ) from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise RapDeskError(f"line {line}: this is not UTF-8 text. Save the file as UTF-8 JSON.") from None
    except RecursionError:
        raise RapDeskError("the JSON is nested too deeply. Flatten it.") from None
    except RapDeskError:
        raise
    except ValueError:
        raise RapDeskError("a number has thousands of digits. Shorten it.") from None


def write_atomically(path: Path, content: bytes) -> None:
    temporary = None
    try:
        # Writing through a link keeps the link.
        target = Path(os.path.realpath(path))
        mode = target.stat().st_mode if target.exists() else None
        if mode is not None and not stat.S_ISREG(mode):
            raise OSError(errno.EISDIR, "it is not an ordinary file")
        if mode is not None and not (mode & 0o222 and os.access(target, os.W_OK)):
            raise OSError(errno.EACCES, "the file is read-only")
        temporary = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.tmp")
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            with suppress(OSError):
                temporary.chmod(stat.S_IMODE(mode))
        temporary.replace(target)
    except OSError as error:
        remedy = _WRITE_REMEDIES.get(
            error.errno or 0, "Choose another name or folder, or close the program that holds it."
        )
        raise RapDeskError(
            f"{path}: could not be written ({_reason(error)}). Nothing was changed. {remedy}"
        ) from None
    finally:
        if temporary is not None:
            with suppress(OSError):
                temporary.unlink()


def fingerprint(path: Path) -> tuple[int, int, int] | None:
    """Differs once anything else has written the file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        keys = sorted(key for key, _ in pairs)
        repeated = next(key for key, following in pairwise(keys) if key == following)
        raise RapDeskError(f"the field {quoted(repeated)} appears twice in one object. Keep one.")
    return fields
