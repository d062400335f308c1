"""Bounded reads, and writes that replace a file whole or not at all."""

import errno
import hashlib
import json
import os
import secrets
import stat
import sys
import time
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.limits import MAX_FILE_BYTES

TOO_LARGE = f"is larger than the limit of {MAX_FILE_BYTES // 1_000_000} MB"
_WRITE_REMEDIES = {
    errno.ENOSPC: "Free some space or choose another disk.",
    errno.ENOENT: "Choose a folder that exists.",
}
# Windows refuses a replace while a virus scanner, an indexer or a sync client has either file open.
_RETRY_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
_ACCESS_LIST = "system.posix_acl_access"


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


def write_atomically(path: Path, content: bytes, private: bool = False) -> None:
    """A file that exists keeps its owner, group and mode. A new `private` one is for its owner alone."""
    temporary = None
    try:
        # Writing through a link keeps the link.
        target = Path(os.path.realpath(path))
        earlier = _writable_status(target)
        temporary = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.tmp")
        # Closed to others from its first moment, since a crash would leave it behind.
        mode = 0o600 if private or earlier else 0o666
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            _write_through(file, content)
            may_replace = earlier is None or _take_access(file.fileno(), target, earlier)
        if may_replace:
            _replace(temporary, target)
        else:
            spare, temporary = temporary, None
            _overwrite(target, content, spare)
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


def fingerprint(path: Path) -> str | None:
    """Differs when the content does, whatever the clocks say. None where there is no file."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"


def same_file(first: Path, second: Path) -> bool:
    """Also through links, and where the disk ignores case."""
    try:
        return first.samefile(second)
    except (OSError, ValueError):
        return first.absolute() == second.absolute()


def _writable_status(target: Path) -> os.stat_result | None:
    if not target.exists():
        return None
    status = target.stat()
    if not stat.S_ISREG(status.st_mode):
        raise OSError(errno.EISDIR, "it is not an ordinary file")
    if not (status.st_mode & 0o222 and os.access(target, os.W_OK)):
        raise OSError(errno.EACCES, "the file is read-only")
    return status


def _write_through(file: BinaryIO, content: bytes) -> None:
    file.write(content)
    file.flush()
    os.fsync(file.fileno())


def _take_access(descriptor: int, target: Path, earlier: os.stat_result) -> bool:
    """Gives the open file the target's owner, group and rights. False if that is not this user's to do."""
    if sys.platform == "win32":
        return True
    try:
        made = os.fstat(descriptor)
        if (made.st_uid, made.st_gid) != (earlier.st_uid, earlier.st_gid):
            os.fchown(descriptor, earlier.st_uid, earlier.st_gid)
        if sys.platform == "linux":
            if rights := _access_list(target):
                os.setxattr(descriptor, _ACCESS_LIST, rights)
            elif _access_list(descriptor):
                # Inherited from the folder, it would let in people whom the target keeps out.
                os.removexattr(descriptor, _ACCESS_LIST)
        if made.st_mode != earlier.st_mode:
            os.fchmod(descriptor, stat.S_IMODE(earlier.st_mode))
    except OSError:
        return False
    return True


def _access_list(file: Path | int) -> bytes:
    if sys.platform == "linux":
        with suppress(OSError):
            return os.getxattr(file, _ACCESS_LIST)
    return b""


def _replace(temporary: Path, target: Path) -> None:
    for pause in (*_RETRY_SECONDS, None):
        try:
            temporary.replace(target)
            break
        except PermissionError:
            if pause is None:
                raise
            time.sleep(pause)
    # The new name survives a power cut only once its folder is synced. Windows and some disks cannot do that.
    with suppress(OSError):
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _overwrite(target: Path, content: bytes, spare: Path) -> None:
    """Writes into a colleague's file, which a replace would take from them. `spare` stays until that is done."""
    try:
        with target.open("r+b") as file:
            _write_through(file, content)
            file.truncate()
            os.fsync(file.fileno())
    except OSError as error:
        raise RapDeskError(
            f"{target}: could not be written ({_reason(error)}) and may be damaged. "
            f"Save under another name; a whole copy is in {spare}."
        ) from None
    with suppress(OSError):
        spare.unlink()


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        keys = sorted(key for key, _ in pairs)
        repeated = next(key for key, following in pairwise(keys) if key == following)
        raise RapDeskError(f"the field {quoted(repeated)} appears twice in one object. Keep one.")
    return fields
