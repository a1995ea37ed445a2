"""The authors' own pictures."""

from django.db import transaction

from comparisons.actions.base import Refused, record
from comparisons.models import Comparison, User
from reports.actions.authoring import begin_writing, require_writer
from reports.compose.sections.part import slug
from reports.document.pictures import UnusablePicture, read_picture
from reports.models import UploadedPicture, events

MOST_PICTURES = 20


def add_picture(comparison: Comparison, name: str, content: bytes, *, by: User) -> UploadedPicture:
    """It replaces one of the same name in the working copy."""
    comparison.refresh_from_db()
    require_writer(comparison, by)
    try:
        read = read_picture(content)
    except UnusablePicture as error:
        raise Refused(str(error), "file") from None
    fields = {each: getattr(read, each) for each in ("media_type", "data", "width", "height")}
    with transaction.atomic():
        begin_writing(comparison, by)
        picture, new = comparison.pictures.update_or_create(name=slug(name), defaults=fields)
        if comparison.pictures.count() > MOST_PICTURES:
            raise Refused(f"A report can have at most {MOST_PICTURES} pictures.")
        record(comparison, events.WRITTEN, f"{'Added' if new else 'Replaced'} a picture.", by=by)
    return picture


@transaction.atomic
def remove_picture(picture: UploadedPicture, *, by: User) -> None:
    comparison = picture.comparison
    begin_writing(comparison, by)
    if comparison.pictures.filter(pk=picture.pk).delete()[0]:
        record(comparison, events.WRITTEN, "Removed a picture.", by=by)
