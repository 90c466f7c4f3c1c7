"""Reading the page's requests, and refusing those of other sites."""

from collections.abc import Callable
from typing import TypeVar
from urllib.parse import unquote

from anyio import to_thread
from pydantic import BaseModel, ValidationError
from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from plotkit.preview.editing.source import Source
from plotkit.preview.editing.studio import Studio

# WAS web.guard:
# Keeping other sites out: any page in the browser can send requests to a local port.

_HEADERS = {
    "content-security-policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
}
_OTHER_FOLDER = (
    "plotkit has been started in another folder. Start it in this design's folder again, and "
    "your work is there; or open a new tab for the other."
)


class SameMachineOnly:
    def __init__(self, app: ASGIApp, port: int, folder: str) -> None:
        self._app, self._folder = app, folder
        suffix = "" if port == 80 else f":{port}"
        self._hosts = {f"127.0.0.1{suffix}", f"localhost{suffix}"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        ours = host in self._hosts and headers.get("origin", f"http://{host}") == f"http://{host}"
        if scope["path"].startswith("/api/"):
            ours &= headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        answer = self._app
        folder = headers.get("x-folder") or QueryParams(scope["query_string"]).get("folder")
        if not ours:
            answer = PlainTextResponse("This preview answers only its own page.", 403)
        elif folder not in (None, self._folder):
            answer = JSONResponse({"error": _OTHER_FOLDER}, 409)
        await answer(scope, receive, send_guarded)


async def capped_body(request: Request, megabytes: int) -> bytes:
    too_large = HTTPException(
        413, f"this is over the preview's limit of {megabytes} MB. Use a smaller file."
    )
    if int(request.headers.get("content-length", 0)) > megabytes * 10**6:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > megabytes * 10**6:
            raise too_large
    return bytes(body)


# WAS web.requests:
# What the routes share: reading a request, and doing its work in another thread.

T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)
# A design's state holds its recipe up to three times.
_MOST_MEGABYTES = 4
_NOT_UNDERSTOOD = "the request is not understood. Reload the page."


async def read_body(request: Request, model: type[M]) -> M:
    try:
        return model.model_validate_json(await capped_body(request, _MOST_MEGABYTES))
    except ValidationError:
        raise HTTPException(400, _NOT_UNDERSTOOD) from None


def read_design(request: Request) -> str:
    return unquote(request.headers.get("x-design", ""))


def read_source(
    studio: Studio, request: Request, text: str, *more: object, sheet: int | None = None
) -> Source:
    """The headers say which design the text is, and what its `seed: random` stands for."""
    name, seed = read_design(request), request.headers.get("x-seed", "0")
    if not seed.isdecimal():
        raise HTTPException(400, _NOT_UNDERSTOOD)
    return studio.source(text, *more, name=name, seed=int(seed), sheet=sheet)


async def run_aside(work: Callable[[], T]) -> T:
    return await to_thread.run_sync(work, abandon_on_cancel=True)


async def run_alone(studio: Studio, change: Callable[[], T]) -> T:
    """Make a change to the folder while no other request does."""

    def change_alone() -> T:
        with studio.lock:
            return change()

    return await run_aside(change_alone)
