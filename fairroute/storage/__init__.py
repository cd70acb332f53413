"""A problem as it was understood, to bytes and back. It needs no Django, and no reader."""

from fairroute.storage.comparing import same
from fairroute.storage.encoding import (
    UnreadableError,
    decode,
    decode_lazily,
    decode_outline,
    encode,
)

__all__ = ["UnreadableError", "decode", "decode_lazily", "decode_outline", "encode", "same"]
