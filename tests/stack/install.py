"""The web server, workers and beat on PostgreSQL and Redis, as docs/operations.md runs them."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.stack.client import Client
from tests.stack.processes import Postgres, Process, Redis, free_port, wait_for

ROOT = Path(__file__).resolve().parents[2]


class Install:
    def __init__(self, settings="escortops.settings"):
        # Not under pytest's folders, which PostgreSQL's user cannot enter.
        self.folder = Path(tempfile.mkdtemp(prefix="escortops-stack-"))
        self.port = free_port()
        self.processes = []
        self.environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": settings,
            "ESCORTOPS_DATA_DIR": str(self.folder / "data"),
            "PYTHONPATH": str(ROOT),
        }

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in reversed(self.processes):
            process.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def start_services(self):
        self.postgres = self._start(Postgres(self.folder))
        self.redis = self._start(Redis(self.folder))
        self.environment |= {"DATABASE_URL": self.postgres.url, "REDIS_URL": self.redis.url}
        self.python("manage.py", "migrate")

    def start_web(self, workers=1, threads=8):
        options = ["--port", self.port, "--workers", workers, "--blocking-threads", threads]
        options += ["--interface", "wsgi", "--backpressure", 4096]
        return self._program("web", "granian", "escortops.wsgi:application", *options)

    def start_embedded(self):
        return self._program("web", "escortops", "serve", "--port", self.port)

    def start_worker(self, concurrency=1, queues="dispatch"):
        options = ["-Q", queues, "--concurrency", concurrency, "-n", f"{queues}@%h"]
        return self._program("worker", "celery", "-A", "escortops", "worker", *options)

    def start_beat(self):
        schedule = self.folder / f"beat-{len(self.processes)}"
        return self._program("beat", "celery", "-A", "escortops", "beat", "-s", schedule)

    def wait_for_web(self):
        wait_for(lambda: Client(self.port).send("GET", "/login/")[0] == 200, "the web server")

    def seed(self, *arguments):
        """Create an airport, and return its tokens and ids: see `tests.stack.seed`."""
        return json.loads(self.python("-m", "tests.stack.seed", *arguments))

    def python(self, *arguments):
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(
            command, env=self.environment, cwd=ROOT, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def _program(self, name, *arguments):
        command = [sys.executable, "-m", *arguments]
        log = self.folder / f"{name}.log"
        return self._start(Process(command, log, env=self.environment, cwd=self.folder))

    def _start(self, process):
        self.processes.append(process)
        return process.start()
