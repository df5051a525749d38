"""The picture under the editor's map."""

import io
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db.models import Max, Min
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from airports import clock
from airports.files.limits import MAX_BYTES, MEGABYTE
from airports.models import Airport, FloorPlan

MAX_PIXELS = 50_000_000
_LONGEST_SIDE = 4096
_FORMATS = ("PNG", "JPEG", "WEBP")
_USUAL_WIDTH_METRES = 600


def floor_plan_of(airport: Airport) -> FloorPlan | None:
    return FloorPlan.objects.filter(airport=airport).defer("image").first()


def upload_floor_plan(airport: Airport, upload: UploadedFile) -> FloorPlan:
    """Store a picture. It takes the place of the last one, or else lies under the layout."""
    picture = _decode(upload)
    # Re-encode the pixels, so that nothing else in the file is ever served.
    encoded = io.BytesIO()
    picture.save(encoded, "WEBP", quality=85, method=2)
    values = {
        "image": encoded.getvalue(),
        "aspect": picture.height / picture.width,
        "uploaded_at": clock.now(),
    }
    plan, _created = FloorPlan.objects.update_or_create(
        airport=airport, defaults=values, create_defaults=values | _under_the_layout(airport)
    )
    return plan


def move_floor_plan(plan: FloorPlan, **placement: float) -> None:
    vars(plan).update(placement)
    plan.save(update_fields=placement)


def remove_floor_plan(airport: Airport) -> None:
    FloorPlan.objects.filter(airport=airport).delete()


def _decode(upload: UploadedFile) -> Image.Image:
    too_large = _("A floor plan has at most %(bytes)d MB and %(pixels)d megapixels.") % {
        "bytes": MAX_BYTES // MEGABYTE,
        "pixels": MAX_PIXELS // 1_000_000,
    }
    if (upload.size or 0) > MAX_BYTES:
        raise ValidationError(too_large)
    try:
        with Image.open(upload, formats=_FORMATS) as original:
            if original.width * original.height > MAX_PIXELS:
                raise ValidationError(too_large)
            upright = ImageOps.exif_transpose(original).convert("RGBA")
    except Image.DecompressionBombError as error:
        raise ValidationError(too_large) from error
    except (OSError, SyntaxError, ValueError) as error:
        raise ValidationError(
            _("This is not a PNG, JPEG or WebP picture. Save a PDF or SVG plan as PNG first.")
        ) from error
    upright.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    paper = Image.new("RGB", upright.size, "white")
    paper.paste(upright, mask=upright)
    return paper


def _under_the_layout(airport: Airport) -> dict[str, Any]:
    box = airport.places.filter(retired=False).aggregate(
        west=Min("x", default=0), east=Max("x", default=0), north=Max("y", default=0)
    )
    width = box["east"] - box["west"]
    return {
        "x": box["west"],
        "y": box["north"],
        "width": width if width > 50 else _USUAL_WIDTH_METRES,
    }
