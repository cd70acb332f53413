"""Bytes to text: the one place that knows about encodings and line ends."""

import codecs
import re
from itertools import islice

from fairroute.readers.errors import MOST_LISTED, ReadError, empty_file_error, listed
from fairroute.readers.files.code_pages import WESTERN, guess_code_page
from fairroute.readers.options import Source
from fairroute.readers.reading import Reading

# UTF-32's marks begin with UTF-16's, so they come first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
SAMPLE_BYTES = 4096
MOST_STRAY_CONTROLS = 3  # in the sample; pictures and programs have hundreds
CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")  # in text copied from a terminal
STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as "surrogateescape" keeps it
BEYOND_LATIN = re.compile("[\u0180-\u1fff\u2100-\ufefe]")
END_PADDING = "\x00\x1a"  # left by old DOS tools and by some copies


def decode(source: Source, reading: Reading) -> str:
    """The text of `source`, with a line feed for every line end."""
    encoding = _marked_encoding(source.data)
    try:
        text = source.data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding and encoding != "utf-8":
            raise ReadError(
                f"{source.name} is {encoding.upper()} text that is damaged at byte "
                f"{error.start:,}; save it again."
            ) from None
        text = (_decode_with_strays if encoding else _decode_legacy)(source, reading)
    text = text.replace("\ufeff", "").rstrip(END_PADDING)
    if "\x1b" in text:
        text = COLOUR_CODE.sub("", text)
    _check_is_text(text[:SAMPLE_BYTES], source)
    if not text or text.isspace():
        raise empty_file_error(source.name)
    if "\r" in text:
        # Two returns and a feed are what Windows makes of a line end that is translated twice.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero in every other byte of digits and separators.
    even, odd = (data[start:SAMPLE_BYTES:2] for start in (0, 1))
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 3 * zeros.count(0) > len(zeros) > 10 * letters.count(0):
            return encoding
    return None


def _check_is_text(sample: str, source: Source) -> None:
    if sample.startswith("%PDF") or len(CONTROL_CHARACTER.findall(sample)) > MOST_STRAY_CONTROLS:
        raise ReadError(
            f"{source.name} is neither text nor a workbook; "
            "save the data as CSV, XLSX, XLS or ODS, or give a .vrp file."
        )


def _is_mostly_utf8(data: bytes) -> bool:
    """Another encoding's letters are valid UTF-8 only by chance, and seldom Latin ones."""
    text = data.decode(errors="replace")
    stray = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", "ignore")) - stray
    return valid > stray or (valid == stray and not BEYOND_LATIN.search(text))


def _decode_with_strays(source: Source, reading: Reading) -> str:
    """UTF-8 into which a few letters were typed or pasted in a Windows code page."""
    text = source.data.decode(errors="surrogateescape")
    spots = [found.start() for found in islice(STRAY_BYTE.finditer(text), MOST_LISTED)]
    ends = "\n" if "\n" in text else "\r"
    lines = sorted({text.count(ends, 0, spot) + 1 for spot in spots})
    reading.used["encoding"] = ""
    reading.warn(
        f"{source.name} is UTF-8 but for a stray letter on {listed([f'line {n:,}' for n in lines])}"
        f", which was read as {WESTERN}; check the spelling there."
    )
    letters = bytes(range(0x80, 0x100)).decode(WESTERN, "replace")
    return text.translate(dict(enumerate(letters, 0xDC80)))


def _decode_legacy(source: Source, reading: Reading) -> str:
    _check_is_text(source.data[:SAMPLE_BYTES].decode("latin-1").rstrip(END_PADDING), source)
    if not reading.options.encoding and _is_mostly_utf8(source.data):
        return _decode_with_strays(source, reading)
    encoding = reading.options.encoding or guess_code_page(source.data)
    reading.used["encoding"] = encoding
    try:
        text = source.data.decode(encoding, "strict" if reading.options.encoding else "replace")
        text.encode()  # some encodings can spell what is no character
    except UnicodeError:
        raise ReadError(
            f"{source.name} is not {encoding} text; choose another encoding.", "encoding"
        ) from None
    if not reading.options.encoding:
        reading.note(
            f"{source.name} does not state its encoding and was read as {encoding}; "
            "if names look wrong, choose the encoding or save the file as UTF-8."
        )
    return text
