"""Phones, boards and agents that call the server as the real screens do."""

import asyncio
import gzip
import json
import random
import re
import time
from collections.abc import Awaitable, Callable
from itertools import count
from typing import Any

from benchmarks.load.scene import SHARE_OF_CODES
from benchmarks.load.wire import Record, Wire

PULSE_SECONDS = 1.4
REFRESH_SECONDS = 45
REFRESH_SECONDS_WHILE_FREE = 180
BOARD_SECONDS = 1


class Phone:
    def __init__(self, wire: Wire, airport: dict[str, Any]) -> None:
        self.wire, self.airport = wire, airport
        self.api = f"/api/v1/airports/{airport['code']}"
        self.duty: dict[str, Any] = {}
        self.refreshed_at = 0.0
        self.tapping = False

    async def run(self) -> None:
        await asyncio.sleep(random.uniform(0, 20))
        while not await self.refresh():
            await asyncio.sleep(PULSE_SECONDS)
        # As if each phone had been connected for a different time.
        self.refreshed_at -= random.uniform(0, self.patience)
        while True:
            started = time.monotonic()
            # The app makes one call at a time, and starts its round again after a tap.
            if not self.tapping and started - self.refreshed_at > PULSE_SECONDS / 2:
                await self.keep_in_step()
            await asyncio.sleep(started + PULSE_SECONDS - time.monotonic())

    async def keep_in_step(self) -> None:
        if time.monotonic() - self.refreshed_at < self.patience:
            pulse = await self.wire.call("pulse", self.duty["pulse"])
            if pulse and json.loads(pulse)["stamp"] == self.duty["stamp"]:
                return
        await self.refresh()

    @property
    def patience(self) -> float:
        if self.duty["current"]:
            return REFRESH_SECONDS
        walk = (self.duty["standby"] or {}).get("seconds") or REFRESH_SECONDS_WHILE_FREE
        return min(max(walk, REFRESH_SECONDS), REFRESH_SECONDS_WHILE_FREE)

    async def refresh(self) -> bool:
        if answer := await self.wire.call("card", f"{self.api}/me/"):
            self.duty, self.refreshed_at = json.loads(answer), time.monotonic()
        return bool(answer)

    @property
    def step(self) -> str | None:
        card = self.duty.get("current")
        if not card or self.tapping:
            return None
        alone = card["job"]["escorts_needed"] > 1 and card["state"] == "arrived"
        if alone and (card["partner"] or {}).get("state") != "arrived":
            return None
        return card["steps"][0]

    async def tap(self) -> None:
        """Take the next step or, with no job, say where I am."""
        step, self.tapping = self.step, True
        if step:
            path = f"{self.api}/assignments/{self.duty['current']['assignment']}/{step}/"
            await self.wire.call("tap", path, {})
        else:
            here = {"place": random.choice(self.airport["gates"])}
            await self.wire.call("tap", f"{self.api}/me/here/", here)
        await self.refresh()
        self.tapping = False


async def watch_board(wire: Wire, code: str) -> None:
    seen = ""
    while True:
        started = time.monotonic()
        if answer := await wire.call("board", f"/airports/{code}/board/feed/?seen={seen}"):
            seen = re.findall(rb'"stamp": ?"([^"]*)"', gzip.decompress(answer))[0].decode()
        await asyncio.sleep(started + BOARD_SECONDS - time.monotonic())


class Crowd:
    def __init__(self, port: int, scene: list[dict[str, Any]], record: Record) -> None:
        self.port, self.scene, self.record = port, scene, record
        self.phones = [
            Phone(Wire(port, record, session=session), airport)
            for airport in scene
            for session in airport["phones"]
        ]
        # When each new job's request was sent.
        self.asked_at: dict[int, float] = {}
        self._numbers = count()

    def start(self, group: asyncio.TaskGroup) -> list[asyncio.Task[None]]:
        boards = [
            watch_board(Wire(self.port, self.record, session=session), airport["code"])
            for airport in self.scene
            for session in airport["boards"]
        ]
        return [group.create_task(work) for work in [*boards, *(p.run() for p in self.phones)]]

    async def request(self) -> None:
        """A departing passenger turns up at a desk, and is to be met now."""
        airport = random.choice(self.scene)
        body = {
            "name": f"Walk-in Example {next(self._numbers):06}",
            "codes": random.choices(list(SHARE_OF_CODES), list(SHARE_OF_CODES.values())),
            "outbound": random.choice(airport["departures"]),
        }
        wire, sent_at = Wire(self.port, self.record, token=airport["agent"]), time.perf_counter()
        if answer := await wire.call(
            "request", f"/api/v1/airports/{airport['code']}/passengers/", body
        ):
            self.asked_at[json.loads(answer)["job"]["id"]] = sent_at

    async def tap(self) -> None:
        ready = [phone for phone in self.phones if phone.step]
        idle = [phone for phone in self.phones if not phone.tapping]
        await random.choice(ready or idle or self.phones).tap()


async def at_rate(
    group: asyncio.TaskGroup, act: Callable[[], Awaitable[None]], per_second: float, seconds: float
) -> None:
    """Start acts at random moments, however many are unanswered: a slow server gets no rest."""
    started = time.monotonic()
    for offset in sorted(random.uniform(0, seconds) for _ in range(round(per_second * seconds))):
        await asyncio.sleep(started + offset - time.monotonic())
        group.create_task(act())
