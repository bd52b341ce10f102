"""Reads a PDF back with Poppler's tools, which share no code with what wrote it."""

import html
import re
import shutil
import subprocess
from typing import NamedTuple

import pytest
from PySide6.QtGui import QImage


class Word(NamedTuple):
    text: str
    left: float
    top: float
    right: float
    bottom: float


def poppler(tool, *arguments):
    if not shutil.which(tool):
        pytest.skip(f"needs Poppler's {tool}")
    return subprocess.run([tool, *map(str, arguments)], capture_output=True, check=True).stdout


def page_texts(path):
    """Each page on one line."""
    pages = poppler("pdftotext", "-layout", "-enc", "UTF-8", path, "-").decode().split("\f")[:-1]
    return [" ".join(page.split()) for page in pages]


def page_words(path):
    """Each page's words, with their boxes in points."""
    pages = poppler("pdftotext", "-bbox", "-enc", "UTF-8", path, "-").decode().split("<page ")[1:]
    word = re.compile(r'<word xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.*?)</word>')
    return [[Word(html.unescape(text), *map(float, box)) for *box, text in word.findall(page)] for page in pages]


def first_page_image(path, dpi):
    return QImage.fromData(poppler("pdftoppm", "-r", dpi, "-l", 1, path))


def missing(page, *wanted):
    """Those of the phrases that are not on the page. Poppler guesses at spaces, so they don't count."""
    return [words for words in wanted if words.replace(" ", "") not in page.replace(" ", "")]
