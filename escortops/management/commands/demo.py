import threading
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.db.models import Q

from airports.management.base import DatabaseCommand
from airports.models import Airport, Role, User
from dispatch.planner import warm_up
from escortops.demo.people import CODE, create_demo_airport
from escortops.demo.runner import DemoRunner
from escortops.web.server import Server, add_port_argument


class Command(DatabaseCommand):
    help = "Open a live O'Hare Terminal 3 on 127.0.0.1, with simulated flights and escorts."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_port_argument(parser)

    def handle(self, port: int, **options: Any) -> None:
        _refuse_real_data()
        server = Server("127.0.0.1", port)
        self._say("Preparing the planner (slow only the first time)")
        warm_up()
        airport, password = create_demo_airport()
        runner = DemoRunner(airport)
        runner.build(self._say)
        threading.Thread(target=runner.run, name="demo", daemon=True).start()

        self._say(f"\nEscortOps is running at {server.address}/\n")
        for role in Role:
            self._say(f"  {role.label:<11} username: {role.value:<11} password: {password}")
        self._say("\nSigning in as the escort takes over one simulated escort. Ctrl+C stops.")
        server.run()

    def _say(self, line: str) -> None:
        self.stdout.write(line + "\n")
        self.stdout.flush()


def holds_demo() -> bool:
    return Airport.objects.filter(code=CODE, memberships__user__last_name="Demo").exists()


def _refuse_real_data() -> None:
    """The demo replaces its airport and its accounts, so neither may be anyone's real one."""
    others = Airport.objects.exclude(code=CODE)
    taken = User.objects.filter(username__in=Role.values).filter(
        ~Q(last_name="Demo") | Q(is_superuser=True) | Q(memberships__airport__in=others)
    )
    if taken.exists() or (Airport.objects.filter(code=CODE).exists() and not holds_demo()):
        raise CommandError(
            f"The demo would overwrite an airport or account in {settings.DATA_DIR}. "
            "Set ESCORTOPS_DATA_DIR to another folder."
        )
