"""The web server behind `serve` and `demo`: one process, which needs no other service."""

import logging
import os
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.utils.module_loading import import_string
from waitress import create_server

THREADS = 8
CONNECTIONS = 1000


def add_port_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, default=os.environ.get("PORT") or 8000, help="default: $PORT, or 8000"
    )


class Server:
    """Takes its port at once, so that a clash shows before any slow start-up work."""

    def __init__(self, host: str, port: int) -> None:
        # A short queue of requests is normal with this few threads.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        try:
            self._server: Any = create_server(
                lambda environ, respond: self._application(environ, respond),
                host=host,
                port=port,
                threads=THREADS,
                connection_limit=CONNECTIONS,
                asyncore_use_poll=True,
                max_request_body_size=2 * settings.LARGEST_UPLOAD,
                clear_untrusted_proxy_headers=not settings.SECURE_PROXY_SSL_HEADER,
                ident="EscortOps",
            )
        except (OSError, OverflowError, ValueError) as error:
            raise CommandError(f"Cannot listen on {host}:{port}: {error}. Try --port.") from None
        self.address = f"http://{'127.0.0.1' if host == '0.0.0.0' else host}:{port}"

    def run(self) -> None:
        """Serve, and run the background tasks, until interrupted."""
        self._application = import_string("escortops.wsgi.application")
        self._server.run()
