"""Saves refused requests for `swarm-planner replay`, and any request when asked, on a thread of its own."""

from __future__ import annotations

import datetime
import threading
from pathlib import Path

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from std_srvs.srv import Trigger

from swarm_planner.errors import InputError
from swarm_planner.files import naming, write_whole
from swarm_planner.planning.replay import SavedRequest
from swarm_planner.ros.messages.interfaces import Interface
from swarm_planner.ros.planner.requests import Failure
from swarm_planner.ros.planner.settings import LiveSettings
from swarm_planner.ros.planner.worker import Worker

SAVE_REQUEST = Interface(
    "service", "~/save_request", Trigger, "Saves the last request in request_folder, and answers with the file's name."
)
_OUR_FILES = "request-????????T??????.??????Z.json"
_MOST_WAITING = 8  # requests, each of which holds a world. Past this the oldest is dropped, and no answer waits
_WARN_EVERY_SECONDS = 10.0


class Recorder:
    def __init__(self, node: Node, settings: LiveSettings) -> None:
        self._node, self._settings = node, settings
        self._last: SavedRequest | None = None
        self._worker = Worker(node, room=_MOST_WAITING)
        SAVE_REQUEST.serve(node, self._serve, callback_group=ReentrantCallbackGroup())

    def note(self, request: SavedRequest, is_refused: bool) -> None:
        """Any thread may call it. It returns at once."""
        self._last = request
        if is_refused and self._settings.requests.request_folder and (executor := self._node.executor) is not None:
            executor.create_task(self._worker.submit, lambda _: self._save_or_warn(request))

    async def _serve(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        request = self._last

        def save(_: threading.Event) -> Path:
            if request is None:
                raise InputError("there has been no request to save")
            return self._save(request)

        outcome = await self._worker.submit(save).outcome
        response.success = not isinstance(outcome, Failure)
        response.message = str(outcome) if response.success else outcome.message
        return response

    def _save_or_warn(self, request: SavedRequest) -> None:
        try:
            self._save(request)
        except InputError as error:
            message = f"A refused request was not saved: {error}"
            self._node.get_logger().warning(message, throttle_duration_sec=_WARN_EVERY_SECONDS)

    def _save(self, request: SavedRequest) -> Path:
        settings = self._settings.requests
        if not settings.request_folder:
            raise InputError("request_folder is not set")
        folder, most_bytes = Path(settings.request_folder).expanduser().absolute(), 1e6 * settings.request_folder_size
        text, moment = request.text(), datetime.datetime.now(datetime.timezone.utc)
        if len(text) > most_bytes:
            raise InputError(f"its {len(text) / 1e6:.3g} MB are more than request_folder_size allows")
        path = folder / f"request-{moment:%Y%m%dT%H%M%S.%f}Z.json"
        with write_whole(path) as draft:
            draft.write_text(text)
        with naming(folder):
            _drop_the_oldest(folder, path, most_bytes)
        return path


def _drop_the_oldest(folder: Path, newest: Path, most_bytes: float) -> None:
    """Only files that are named as ours count, and the newest stays even if the clock has been set back."""
    total = newest.stat().st_size
    for path in sorted(set(folder.glob(_OUR_FILES)) - {newest}, reverse=True):
        total += path.stat().st_size
        if total > most_bytes:
            path.unlink()
