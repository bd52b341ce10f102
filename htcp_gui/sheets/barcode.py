"""A sheet's barcode: the charge's number, a point and the revision, in Code 128 (character set B)."""

import re

from htcp_gui.sheets.marks import Block, SolidBar

# For each symbol value, the widths of its bars and spaces in turn.
_SYMBOLS = """
212222 222122 222221 121223 121322 131222 122213 122312 132212 221213 221312 231212 112232 122132 122231
113222 123122 123221 223211 221132 221231 213212 223112 312131 311222 321122 321221 312212 322112 322211
212123 212321 232121 111323 131123 131321 112313 132113 132311 211313 231113 231311 112133 112331 132131
113123 113321 133121 313121 211331 231131 213113 213311 213131 311123 311321 331121 312113 312311 332111
314111 221411 431111 111224 111422 121124 121421 141122 141221 112214 112412 122114 122411 142112 142211
241211 221114 413111 241112 134111 111242 121142 121241 114212 124112 124211 411212 421112 421211 212141
214121 412121 111143 111341 131141 114113 114311 411113 411311 113141 114131 311141 411131 211412 211214
""".split()  # noqa: SIM905
# A scanner presses keys, and the PC's keyboard layout may make another sign of the point.
_CODE = re.compile(r"([0-9]{1,9})(?:[.,。]([0-9]{1,5}))?")
_START_B = 104
_STOP = "2331112"
_MODULE = 1.2  # points: five dots at 300 dpi
_QUIET = 10  # modules of clear paper on each side


def read_code(text: str) -> tuple[int, int] | None:
    """The number and the revision. That is 0 on a sheet of HTCP 1.0.0, whose barcode has only the number."""
    return (int(code[1]), int(code[2] or 0)) if (code := _CODE.fullmatch(text)) else None


def barcode(number: int, revision: int, right: float, height: float) -> Block:
    values = [ord(sign) - ord(" ") for sign in f"{number}.{revision}"]
    check = (_START_B + sum(place * value for place, value in enumerate(values, 1))) % 103
    widths = [int(width) * _MODULE for width in "".join(_SYMBOLS[v] for v in (_START_B, *values, check)) + _STOP]
    x, bars = right - _QUIET * _MODULE - sum(widths), []
    for index, width in enumerate(widths):
        if index % 2 == 0:
            bars.append(SolidBar(x, 0, width, height))
        x += width
    return Block(height, tuple(bars))
