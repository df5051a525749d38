"""Just enough HTTP for hundreds of kept-alive clients to share a core with the server."""

import asyncio
import json
import re
import time
from collections import Counter, defaultdict
from typing import Any
from uuid import uuid4

CSRF = "x" * 32


class Record:
    """Seconds taken, by kind of call, and what went wrong."""

    def __init__(self) -> None:
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.errors: Counter[str] = Counter()
        self.refused_taps = 0
        self.cores: dict[str, float] = {}
        self.period = 0.0, 0.0

    def clear(self) -> None:
        self.seconds.clear()
        self.errors.clear()
        self.refused_taps = 0


class Wire:
    def __init__(self, port: int, record: Record, *, session: str = "", token: str = "") -> None:
        self.port, self.record = port, record
        self.credentials = (
            f"Authorization: Bearer {token}"
            if token
            else f"Cookie: sessionid={session}; csrftoken={CSRF}\r\nX-CSRFToken: {CSRF}"
        )
        self.streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self.turn = asyncio.Lock()

    async def call(self, kind: str, path: str, body: Any = None) -> bytes | None:
        """GET, or POST a body. A 409 to a tap is an answer: the plan may have moved on."""
        async with self.turn:
            started = time.perf_counter()
            try:
                async with asyncio.timeout(30):
                    status, content = await self._exchange(path, body)
            except (OSError, EOFError) as error:
                self.streams = None
                self.record.errors[f"{kind}: {type(error).__name__}"] += 1
                return None
        self.record.seconds[kind].append(time.perf_counter() - started)
        if (kind, status) == ("tap", 409):
            self.record.refused_taps += 1
        elif status >= 400:
            self.record.errors[f"{kind}: {status}"] += 1
        return content if status < 400 else None

    async def _exchange(self, path: str, body: Any) -> tuple[int, bytes]:
        self.streams = self.streams or await asyncio.open_connection("127.0.0.1", self.port)
        reader, writer = self.streams
        data = "" if body is None else json.dumps(body)
        lines = [
            f"{'POST' if data else 'GET'} {path} HTTP/1.1",
            "Host: 127.0.0.1",
            self.credentials,
        ]
        lines.append("Accept-Encoding: gzip")
        if data:
            lines += ["Content-Type: application/json", f"Content-Length: {len(data)}"]
            lines.append(f"Idempotency-Key: {uuid4()}")
        writer.write("\r\n".join([*lines, "", data]).encode())
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        length = re.search(rb"content-length: (\d+)", head)
        content = await reader.readexactly(int(length[1])) if length else b""
        if b"connection: close" in head:
            writer.close()
            self.streams = None
        return int(head[9:12]), content
