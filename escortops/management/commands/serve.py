from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from airports.management.base import DatabaseCommand
from dispatch.planner import warm_up
from escortops.management.commands.demo import holds_demo
from escortops.pages.first_run import setup_path
from escortops.web.server import Server, add_port_argument

DEMO_WARNING = """
This folder holds the demo. Its accounts still sign in, but nothing simulates its escorts here.
For a real airport, set ESCORTOPS_DATA_DIR to another folder."""


class Command(DatabaseCommand):
    help = "Run EscortOps in one process. On an empty install, print the link that sets it up."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        add_port_argument(parser)

    def handle(self, host: str, port: int, **options: Any) -> None:
        server = Server(host, port)
        warm_up()
        # Behind a proxy, the port's own address would only redirect to an HTTPS that it lacks.
        address = settings.PUBLIC_URL or server.address
        self.stdout.write(f"EscortOps is running at {server.address}/")
        self.stdout.write(f"Its data is in {settings.DATA_DIR}")
        if holds_demo():
            self.stdout.write(DEMO_WARNING)
        elif path := setup_path():
            self.stdout.write(f"\nCreate the first admin at {address}{path}")
        self.stdout.flush()
        server.run()
