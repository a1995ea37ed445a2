"""The authors' pictures, as the formats need them."""

from base64 import b64decode, b64encode

from reports.document import Picture


def data_uri(picture: Picture) -> str:
    """Encoded afresh, so that it is safe within any attribute."""
    kind = "jpeg" if picture.media_type == "image/jpeg" else "png"
    return f"data:image/{kind};base64,{b64encode(b64decode(picture.data)).decode()}"


def as_svg(picture: Picture) -> str:
    """Typst then takes it like a plot, and no secret picture need be written to a file."""
    size = f'width="{picture.width:d}" height="{picture.height:d}"'
    image = f'<image {size} href="{data_uri(picture)}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{image}</svg>'
