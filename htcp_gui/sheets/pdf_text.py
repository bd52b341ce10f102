"""Makes a PDF's Chinese searchable.

A font draws 火 and the radical ⽕ with one glyph. Qt tells the reader that the glyph is the radical, so a search
for 回火 finds nothing, and copied text is wrong.
"""

import re
import unicodedata

# Those for which Unicode's normal form is not the simplified character.
_RADICALS = str.maketrans(
    "⺒⺓⺠⻅⻆⻉⻋⻓⻔⻘⻙⻚⻛⻜⻝⻢⻣⻤⻥⻦⻧⻨⻩⻬⻮⻰⼾", "巳幺民见角贝车长门青韦页风飞食马骨鬼鱼鸟卤麦黄齐齿龙户"
)
_GLYPHS = re.compile(rb"(?<=beginbfrange\n)[<>\[\]0-9A-F\s]+(?=endbfrange)")  # which character each glyph is
_LISTED = re.compile(rb"\[.*?\]", re.DOTALL)
_RADICAL = re.compile(rb"<(2[EF][0-9A-F]{2})>")


def searchable(pdf: bytes) -> bytes:
    """Of the same length, so that every offset in the file stays true."""

    def character(code: re.Match[bytes]) -> bytes:
        meant = unicodedata.normalize("NFKC", chr(int(code[1], 16)).translate(_RADICALS))
        return b"<%04X>" % ord(meant)

    def of_list(listed: re.Match[bytes]) -> bytes:
        return _RADICAL.sub(character, listed[0])

    return _GLYPHS.sub(lambda glyphs: _LISTED.sub(of_list, glyphs[0]), pdf)
