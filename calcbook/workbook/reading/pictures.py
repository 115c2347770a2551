"""Checking a picture from a workbook, and making a clean PNG or JPEG of it."""

from __future__ import annotations

import io
import warnings

from calcbook.core.errors import Unreadable
from calcbook.messages import Message
from calcbook.workbook.reading import limits

_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")
_ORIENTATION = 0x0112


def checked_picture(data: bytes | None) -> bytes:
    """A sound PNG or JPEG keeps its bytes, so that a picture does not fade from one run to the next."""
    from PIL import Image, ImageFile, ImageOps

    if data is None:
        fault = Message("The picture is not stored in the workbook, and nothing is loaded from elsewhere.")
        raise Unreadable(fault, Message("Insert the picture itself, not a link to it."))
    if len(data) > limits.PICTURE_BYTES:
        raise _too_large()
    # WeasyPrint, once it is loaded, has Pillow pass truncated pictures for whole.
    was_lenient, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data), formats=_FORMATS) as image:
            if image.width * image.height > limits.PICTURE_PIXELS:
                raise _too_large()
            image.load()
            is_upright = image.getexif().get(_ORIENTATION, 1) == 1
            if image.format in ("PNG", "JPEG") and is_upright and image.mode != "CMYK":
                return data
            upright, converted = ImageOps.exif_transpose(image), io.BytesIO()
            if image.format in ("JPEG", "MPO"):
                upright.convert("RGB").save(converted, "JPEG", quality=92)
            else:
                upright.convert("RGBA" if upright.has_transparency_data else "RGB").save(converted, "PNG")
            return converted.getvalue()
    except Image.DecompressionBombError:
        raise _too_large() from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError, LookupError):
        fault = Message("The picture is damaged, or in a format that is not read, such as EMF or SVG.")
        raise Unreadable(fault, Message("Insert the picture as a PNG or JPEG.")) from None
    finally:
        ImageFile.LOAD_TRUNCATED_IMAGES = was_lenient


def _too_large() -> Unreadable:
    fault = Message(
        "The picture is larger than {megabytes} MB or {megapixels} million pixels.",
        megabytes=limits.PICTURE_BYTES // limits.MEGABYTE,
        megapixels=limits.PICTURE_PIXELS // 1_000_000,
    )
    return Unreadable(fault, Message("Insert a smaller picture."))
