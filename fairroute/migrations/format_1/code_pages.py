"""Guesses the encoding of text that is not Unicode."""

import re
from collections.abc import Sequence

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
WESTERN = "windows-1252"
# A few names are too little for statistics, but one language's letters are a sure sign.
WESTERN_ALPHABETS = ("äöüß", "àâçèêëîïôœùûü", "áíñóúü¿¡", "àáâãçêíóôõú", "àèìòù", "åäöæø", "ëïöü")
EVERYWHERE = "é°ºª€£–—‘’‚“”„«»´\xa0"
SAMPLE_BYTES = 1 << 16
ASCII = bytes(range(128))
UNUSUAL_WORD = re.compile(rb"[A-Za-z]{0,30}+[\x80-\xff][\x40-\xff]{0,60}+")
# Latin letters beside Greek, Cyrillic, Hebrew or Arabic ones: a wrong guess, not a word.
MIXED_SCRIPTS = re.compile(r"[A-Za-z][\u0370-\u06ff]|[\u0370-\u06ff][A-Za-z]")


def guess_code_page(data: bytes) -> str:
    start = max(0, data.find(data.translate(None, ASCII)[:1]) - 30)  # the first unusual word
    sample = b" ".join(UNUSUAL_WORD.findall(data[start : start + SAMPLE_BYTES]))
    if _is_western(sample.decode(WESTERN, "replace")):
        return WESTERN
    import chardet

    texts = {name: sample.decode(name, "replace") for name in CODE_PAGES}
    possible = [name for name, text in texts.items() if not MIXED_SCRIPTS.search(text)]
    found = chardet.detect(sample, include_encodings=possible, prefer_superset=True)["encoding"]
    # Baltic letters take the places of Western ones, which a list of mixed origin is full of.
    if (
        found
        and found.endswith("1257")
        and _is_western(texts[WESTERN], ["".join(WESTERN_ALPHABETS)])
    ):
        return WESTERN
    text = sample.decode(found or WESTERN, "replace")
    return next((name for name in possible if texts[name] == text), WESTERN)


def _is_western(text: str, alphabets: Sequence[str] = WESTERN_ALPHABETS) -> bool:
    unusual = [
        letter for letter in text.lower() if not letter.isascii() and letter not in EVERYWHERE
    ]
    plain = sum(letter.isascii() and letter.isalpha() for letter in text)
    return len(unusual) <= plain and any(set(unusual) <= set(each) for each in alphabets)
