"""Skills are free text. They are normalised so that an escort's match a service code's."""

from collections.abc import Iterable
from unicodedata import normalize

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

LONGEST_SKILL = 40
MOST_SKILLS = 20


def clean_skills(skills: Iterable[str]) -> list[str]:
    plain = (normalize("NFKC", skill).lower().rstrip(". ") for skill in skills)
    cleaned = sorted({" ".join(skill.split()) for skill in plain} - {""})
    if len(cleaned) > MOST_SKILLS or any(len(skill) > LONGEST_SKILL for skill in cleaned):
        raise ValidationError(
            _("Give at most %(most)d skills, of at most %(longest)d characters each."),
            params={"most": MOST_SKILLS, "longest": LONGEST_SKILL},
        )
    return cleaned
