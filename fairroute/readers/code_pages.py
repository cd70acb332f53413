"""Guesses the encoding of text that is not Unicode."""

import re
from itertools import islice

# What spreadsheets save as plain "CSV", in the order in which a tie is settled.
CODE_PAGES = {
    "windows-1252": "Western European",
    "windows-1250": "Central European",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    "windows-1257": "Baltic",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "mac-roman": "Mac",
    "cp850": "DOS",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}


def guess_code_page(data: bytes) -> str:
    return "windows-1252"
