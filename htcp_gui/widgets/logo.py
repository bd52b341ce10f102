"""The shop's logo, which the settings keep as text: a small PNG in Base64."""

import base64
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QSize, Qt
from PySide6.QtGui import QImage, QImageReader

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr

_LARGEST = QSize(600, 200)  # 300 dots to the inch, as it is printed


def read_logo(path: Path) -> str:
    reader = QImageReader(str(path))
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    image = reader.read()
    if image.isNull():
        raise InputError(tr("{name} can't be read as a picture. Choose a PNG or JPEG file.", name=path.name))
    if image.width() > _LARGEST.width() or image.height() > _LARGEST.height():
        image = image.scaled(_LARGEST, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.convertToFormat(QImage.Format.Format_ARGB32).save(buffer, "PNG")  # type: ignore[call-overload]
    return base64.b64encode(buffer.data().data()).decode()


def logo_image(logo: str) -> QImage:
    """A null one if there is no logo, or it is no picture."""
    try:
        return QImage.fromData(base64.b64decode(logo))
    except ValueError:
        return QImage()
