"""Turning a text file's bytes into text."""

import codecs
import re
from contextlib import suppress

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.files.table.account import Controls

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
# Western text has no long runs of accented letters, and no symbols inside words.
_NOT_WESTERN = re.compile(
    rb"[\x81-\x9f\xa1-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[A-Za-z][\xa3\xa5\xaf\xb3\xb9\xbe\xbf\x9f][a-z]"
)


def decode(content: bytes, encoding: str | None, controls: Controls) -> tuple[str, list[str]]:
    """The text, and a notice if its encoding had to be guessed."""
    chosen = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if chosen is None and head.count(0) > len(head) / 8:
        chosen = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        return content.decode(chosen or "utf-8").lstrip("\ufeff"), []
    except LookupError:
        raise RapDeskError(f"the encoding {quoted(chosen)} is unknown. Use a name such as cp1250.") from None
    except UnicodeError:
        if chosen:
            raise RapDeskError(
                f"this is not valid {chosen} text. Choose another encoding, or save it as UTF-8."
            ) from None
    mended = content[:200_000].decode(errors="replace")
    if sum(not letter.isascii() for letter in mended) > 3 * mended.count("\ufffd") > 0:
        line = mended.count("\n", 0, mended.index("\ufffd")) + 1
        raise RapDeskError(
            f"line {line}: a damaged character in otherwise UTF-8 text. Retype it and save again."
        )
    sample = content[:200_000]
    guess = _page_with_lambda(sample)
    guess = guess or (_likely_code_page(sample, controls) if _NOT_WESTERN.search(sample) else "cp1252")
    notice = f"The file is not Unicode and was read as {CODE_PAGES[guess]} ({guess})."
    notice += f" If names look wrong, choose its encoding {controls.encoding}."
    return decode(content, guess, controls)[0], [notice]


def _page_with_lambda(sample: bytes) -> str | None:
    """A λ that begins a header, as in λDU, may be all that tells an East Asian code page from a Western one."""
    for name in ("cp932", "gbk", "cp949", "cp950"):
        if re.search(
            rb'(^|[,;\t\n"])' + re.escape("λ".encode(name)) + rb"([ _(\[,;\t]|[DSds][DUdu ])", sample[:5000]
        ):
            with suppress(UnicodeError):
                sample[: sample.rfind(b"\n") + 1].decode(name)
                return name
    return None


def _likely_code_page(sample: bytes, controls: Controls) -> str:
    from charset_normalizer import from_bytes

    # The digits and English headers of a table say nothing about its language.
    cells = b" ".join(cell for cell in re.split(rb"[,;\t\r\n]", sample)[:5000] if not cell.isascii())
    for match in from_bytes(cells, cp_isolation=list(CODE_PAGES)):
        for name in (match.encoding, *match.could_be_from_charset):
            if name in CODE_PAGES:
                return name
    raise RapDeskError(
        f"the text encoding cannot be told. Choose it {controls.encoding}, or save the file as UTF-8."
    )
