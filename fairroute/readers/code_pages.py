def guess_code_page(data: bytes) -> str:
    return "windows-1252"
