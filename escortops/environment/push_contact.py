"""Refuses at start-up a contact that would fail at the first push."""

from django.core.exceptions import ImproperlyConfigured


def check_push_contact(contact: str) -> None:
    """Sign a trial claim, so that the rule is the one that real pushes meet. Nothing is sent."""
    from py_vapid import Vapid, VapidException  # Slow to load, and push is often off.

    signer = Vapid()
    signer.generate_keys()
    try:
        signer.sign({"sub": contact, "aud": "https://example.org"})
    except VapidException:
        raise ImproperlyConfigured(
            "ESCORTOPS_PUSH_CONTACT must look like mailto:ops@example.org or https://example.org"
        ) from None
