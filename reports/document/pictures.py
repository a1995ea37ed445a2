"""An uploaded image as a picture that every format can print."""

from base64 import b64encode
from io import BytesIO

from .structure import Picture

MOST_PIXELS = 40_000_000  # of the upload
LONGEST_SIDE = 2000  # 300 dpi across the page
MOST_BYTES = 1_500_000  # as it is kept


class UnusablePicture(ValueError):
    pass


def read_picture(content: bytes) -> Picture:
    """It is drawn afresh, which drops a camera's record of place and time, and anything hidden."""
    from PIL import Image, ImageOps

    try:
        with Image.open(BytesIO(content), formats=("PNG", "JPEG")) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            lossless = opened.format == "PNG"
            upright = ImageOps.exif_transpose(opened)
    except Image.DecompressionBombError:
        raise UnusablePicture(
            f"A picture can have {MOST_PIXELS // 10**6} million pixels."
        ) from None
    except (OSError, ValueError, SyntaxError):
        raise UnusablePicture("This is not a whole PNG or JPEG file. Save it as one.") from None
    if upright.mode.startswith("I"):  # 16 bits of grey, which converting would clip
        upright = upright.point(lambda level: level / 256).convert("L")
    upright = upright.convert("RGBA")
    upright.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    flat = Image.new("RGB", upright.size, "white")
    flat.paste(upright, mask=upright)
    for kind, quality in [("PNG", 0)] * lossless + [("JPEG", 90), ("JPEG", 70), ("JPEG", 30)]:
        flat.save(file := BytesIO(), kind, quality=quality)
        if file.tell() <= MOST_BYTES:
            break
    return Picture("", (), f"image/{kind.lower()}", b64encode(file.getvalue()).decode(), *flat.size)
