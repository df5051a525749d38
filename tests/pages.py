"""Filling in the form of a page, as a browser would."""


def submit(client, path, **changes):
    """Post the page's form with these fields changed. A field set to None is left out."""
    form = client.get(path).context["form"]
    values = {field.name: field.value() for field in form} | changes
    sent = {name: v for name, v in values.items() if v is not None and v is not False}
    return client.post(path, sent, follow=True)
