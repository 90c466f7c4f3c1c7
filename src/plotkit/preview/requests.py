"""Reading the page's requests, refusing those of other sites, and doing their work in threads."""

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
from plotkit.preview.editing.store import NOT_UNDERSTOOD
from plotkit.preview.editing.studio import Studio

T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)

# A design's state holds its recipe up to three times, and a recipe has at most 1 MB.
_MOST_MEGABYTES = 4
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
    """Middleware that keeps other sites out, since any page in a browser can reach a local port."""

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


async def read_content(request: Request, megabytes: int) -> bytes:
    """Read a request's body, and refuse it as soon as it passes the limit."""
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


async def read_body(request: Request, model: type[M]) -> M:
    try:
        return model.model_validate_json(await read_content(request, _MOST_MEGABYTES))
    except ValidationError:
        raise HTTPException(400, NOT_UNDERSTOOD) from None


def read_design_name(request: Request) -> str:
    return unquote(request.headers.get("x-design", ""))


def read_source(
    studio: Studio, request: Request, text: str, *more: object, sheet: int | None = None
) -> Source:
    """Bundle a text with what the headers say: its design, and the number for `seed: random`."""
    name, seed = read_design_name(request), request.headers.get("x-seed", "0")
    if not seed.isdecimal():
        raise HTTPException(400, NOT_UNDERSTOOD)
    return studio.make_source(text, *more, name=name, seed=int(seed), sheet=sheet)


async def run_aside(work: Callable[[], T]) -> T:
    """Do the work in a thread, so that other requests are still answered."""
    return await to_thread.run_sync(work, abandon_on_cancel=True)


async def run_alone(studio: Studio, change: Callable[[], T]) -> T:
    """Make a change to the folder while no other request does."""

    def change_alone() -> T:
        with studio.lock:
            return change()

    return await run_aside(change_alone)
