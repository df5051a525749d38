"""The WSGI application. Without Redis it also runs the background tasks."""

import os
import sys

from django.core.wsgi import get_wsgi_application
from django.utils.module_loading import import_string

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "escortops.settings")
# Switch threads often. While one reads a large file, a tap waits this long after each query.
sys.setswitchinterval(0.0005)

_django = get_wsgi_application()
# These are imported by name, because they need the apps that the line above has loaded.
_measured = import_string("escortops.web.incoming.with_chunked_bodies")(_django)
application = import_string("escortops.web.shortcut.with_quick_stamps")(_measured)
import_string("airports.transactions.background.start_embedded_runner")()
