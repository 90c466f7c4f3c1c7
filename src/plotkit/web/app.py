"""The routes behind the page. Other programs use them too, so they must keep working."""

import asyncio
import json
import re
from collections.abc import AsyncIterator, Callable
from pathlib import Path
from typing import Any, TypeVar

from anyio import to_thread
from pydantic import BaseModel, ValidationError
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from watchfiles import awatch

from plotkit.errors import PlotkitError
from plotkit.recipe.editing import Edit, edited
from plotkit.recipe.examples import examples
from plotkit.recipe.schema.description import describe
from plotkit.recipe.schema.layers import KINDS
from plotkit.recipe.schema.recipe import Recipe
from plotkit.web.guard import SameMachineOnly, capped_body
from plotkit.web.studio import Studio
from plotkit.web.wire import pack, pack_drawing

T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)
_DOWNLOADS = {"svg": "image/svg+xml", "png": "image/png"}


class _Body(BaseModel):
    text: str
    edits: list[Edit] = []


class _Placing(BaseModel):
    text: str
    photo: str
    chosen: str | None = None


def create_app(studio: Studio, port: int, stopping: Callable[[], bool]) -> Starlette:
    api = _Api(studio, stopping)
    routes = [
        Route("/api/start", api.start),
        Route("/api/changes", api.changes),
        *(
            Route(f"/api/{path}", handler, methods=["POST"])
            for path, handler in {
                "example/{name}": api.example,
                "draft": api.draft,
                "plot": api.plot,
                "download/{format}": api.download,
                "photo": api.photo,
                "place-photo": api.place_photo,
                "save": api.save,
            }.items()
        ),
        Mount("/", _Page(directory=Path(__file__).with_name("static"), html=True)),
    ]
    return Starlette(
        routes=routes,
        middleware=[Middleware(SameMachineOnly, port=port)],
        exception_handlers={PlotkitError: _refusal, HTTPException: _refusal},
    )


class _Page(StaticFiles):
    def file_response(self, full_path: Any, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(full_path, *args, **kwargs)
        if str(full_path).endswith(".js"):  # Windows' registry may call scripts plain text.
            response.headers["content-type"] = "text/javascript; charset=utf-8"
        return response


def _refusal(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code)
    return Response(json.dumps({"error": str(error)}), 422, media_type="application/json")


async def _body(request: Request, model: type[M]) -> M:
    try:
        return model.model_validate_json(await capped_body(request, 2))
    except ValidationError:
        raise HTTPException(400, "the request is not understood. Reload the page.") from None


async def _aside(work: Callable[[], T]) -> T:
    return await to_thread.run_sync(work, abandon_on_cancel=True)


class _Api:
    def __init__(self, studio: Studio, stopping: Callable[[], bool]) -> None:
        self._studio, self._stopping = studio, stopping
        self._plotting = asyncio.Lock()

    async def start(self, _: Request) -> Response:
        return JSONResponse(
            {
                "text": self._studio.read(),
                "name": self._studio.path.name,
                "saved": self._studio.path.exists(),
                "schema": describe(Recipe),
                "kinds": list(KINDS),
                "starters": {
                    name: dict(kind.starter) for name, kind in KINDS.items() if kind.starter
                },
                "examples": examples(),
            }
        )

    async def example(self, request: Request) -> Response:
        return JSONResponse({"text": self._studio.example(request.path_params["name"])})

    async def draft(self, request: Request) -> Response:
        """Apply the controls' edits, and draw the result as generated."""
        body = await _body(request, _Body)

        def work() -> bytes:
            text = body.text
            try:
                text = edited(text, body.edits, self._studio.path.name)
                recipe, drawing = self._studio.draft(text)
            except PlotkitError as error:
                line = re.match(rf"{re.escape(self._studio.path.name)}:(\d+): ", str(error))
                cause = str(error)[line.end() if line else 0 :]
                return pack({"text": text, "error": cause, "line": line and int(line[1])})
            return pack_drawing({"text": text, "recipe": recipe.model_dump(mode="json")}, drawing)

        return Response(await _aside(work), media_type="application/octet-stream")

    async def plot(self, request: Request) -> Response:
        """The sheet as it will be plotted. The page hangs up on a request that has gone stale."""
        body = await _body(request, _Body)

        def work() -> bytes:
            sheet = self._studio.plot(body.text)
            return pack_drawing({"warnings": sheet.warnings}, sheet.drawing, sheet)

        async with self._plotting:
            if await request.is_disconnected():
                return Response(status_code=204)
            return Response(await _aside(work), media_type="application/octet-stream")

    async def download(self, request: Request) -> Response:
        body, format = await _body(request, _Body), request.path_params["format"]
        if format not in _DOWNLOADS:
            raise HTTPException(404)
        async with self._plotting:
            content = await _aside(lambda: self._studio.plot(body.text).encode(format, []))
        return Response(content, media_type=_DOWNLOADS[format])

    async def photo(self, request: Request) -> Response:
        content = await capped_body(request, 60)
        name = request.query_params.get("name", "photo")
        return JSONResponse({"name": await _aside(lambda: self._studio.add_photo(name, content))})

    async def place_photo(self, request: Request) -> Response:
        """The text with an uploaded photo in it, and the layer that shows it."""
        body = await _body(request, _Placing)
        text, layer = await _aside(
            lambda: self._studio.place_photo(body.text, body.photo, body.chosen)
        )
        return JSONResponse({"text": text, "layer": layer})

    async def save(self, request: Request) -> Response:
        self._studio.save((await _body(request, _Body)).text)
        return JSONResponse({})

    async def changes(self, _: Request) -> Response:
        return StreamingResponse(self._events(), media_type="text/event-stream")

    async def _events(self) -> AsyncIterator[str]:
        """The file's text, whenever it or one of its inputs changes."""
        # The folder, not the file: editors often save by replacing it.
        watching = awatch(
            self._studio.path.resolve().parent,
            watch_filter=None,
            recursive=False,
            step=20,
            rust_timeout=400,
            yield_on_timeout=True,
        )
        seen = None
        async for _ in watching:
            if self._stopping():
                return
            if (now := self._studio.stamps()) != seen:
                try:
                    text = self._studio.read() if self._studio.path.exists() else None
                except PlotkitError:
                    continue  # Caught in the middle of a save.
                event, seen = {"text": text, "first": seen is None}, now
                yield f"data: {json.dumps(event)}\n\n"
