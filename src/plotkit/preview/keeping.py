"""The routes that keep the user's work: designs, their unsaved states and their stars."""

import json
from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Any

from pydantic import BaseModel
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route
from watchfiles import awatch

from plotkit.errors import PlotkitError
from plotkit.files.inputs import digest
from plotkit.preview.editing.designs import DesignState
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.studio import Studio
from plotkit.preview.editing.variations import Star, changes_with_seed, list_sheets, make_sweep
from plotkit.preview.requests import M, read_body, read_source, run_alone, run_aside


class _Keeping(DesignState):
    #: Whether it is just what its file, or an example, has. Then it needs no record.
    is_clean: bool = False
    #: The key and the time of a record that this one takes over from.
    replaces: tuple[str, float] | None = None


class _Design(BaseModel):
    name: str = ""
    #: For unsaved or removed work: the key of its record.
    key: str | None = None
    to: str = ""


class _Starring(BaseModel):
    text: str = ""
    stars: list[Star] = []


def list_routes(studio: Studio, stopping: Callable[[], bool]) -> list[Route]:
    designs, stars = studio.designs, studio.stars

    def list_designs(_: _Design) -> object:
        saved, unsaved = designs.list_saved(), designs.list_unsaved()
        return {"saved": saved, "unsaved": unsaved, "removed": designs.list_removed()}

    def find(body: _Design) -> object:
        return {"work": body.key and designs.find_work(body.key), "text": designs.read(body.name)}

    def keep(body: _Keeping) -> object:
        work = DesignState(**body.model_dump())
        if body.is_clean:
            designs.forget(work.key, work.time)
        else:
            designs.keep(work)
        if body.replaces:
            designs.forget(*body.replaces)
        studio.note_equipment(work)
        return {"name": studio.suggest_name(work)}

    def save(work: DesignState) -> object:
        name, text = studio.save(work)
        if work.opened is None:
            stars.hand_over(work.name, name)
        return {"name": name, "text": text}

    def rename(body: _Design) -> object:
        name = designs.rename(body.name, body.to, body.key)
        stars.hand_over(body.name, name)
        return {"name": name}

    def remove(body: _Design) -> None:
        if body.key:
            designs.discard(body.key)
        else:
            designs.remove(body.name)

    def change_stars(change: Callable[[Star], None]) -> Callable[[_Starring], object]:
        return lambda body: [*map(change, body.stars)]

    def list_stars(source: Source, _: _Starring) -> object:
        sheets = list_sheets(source)
        return {
            "stars": stars.list_all(),
            "sheets": sheets and [sheet.model_dump() for sheet in sheets],
            "hasSeeds": any(map(changes_with_seed, source.raw().validate().layers)),
        }

    def route(path: str, model: type[M], action: Callable[[M], object]) -> Route:
        async def answer(request: Request) -> Response:
            body = await read_body(request, model)
            return JSONResponse(await run_alone(studio, lambda: action(body)))

        return Route(f"/api/{path}", answer, methods=["POST"])

    def with_source(action: Callable[[Source, _Starring], object]) -> Callable[..., Awaitable[Any]]:
        async def answer(request: Request) -> Response:
            body = await read_body(request, _Starring)
            source = read_source(studio, request, body.text)
            return JSONResponse(await run_aside(lambda: action(source, body)))

        return answer

    async def changes(request: Request) -> Response:
        name = request.query_params.get("name", "")
        designs.path(name)
        return StreamingResponse(_follow(studio, name, stopping), media_type="text/event-stream")

    return [
        Route("/api/changes", changes),
        route("designs/list", _Design, list_designs),
        route("designs/find", _Design, find),
        route("designs/name", _Design, lambda x: {"name": designs.name_new(x.name)}),
        route("designs/keep", _Keeping, keep),
        route("designs/save", DesignState, save),
        route("designs/rename", _Design, rename),
        route("designs/copy", _Design, lambda x: {"name": designs.copy(x.name)}),
        route("designs/remove", _Design, remove),
        route("designs/put-back", _Design, lambda x: designs.put_back(str(x.key))),
        route("stars/add", _Starring, change_stars(stars.add)),
        route("stars/remove", _Starring, change_stars(stars.remove)),
        Route("/api/stars/list", with_source(list_stars), methods=["POST"]),
        Route(
            "/api/stars/sweep",
            with_source(lambda source, body: make_sweep(source, body.stars)),
            methods=["POST"],
        ),
    ]


async def _follow(studio: Studio, name: str, stopping: Callable[[], bool]) -> AsyncIterator[str]:
    """Send a design's text whenever its file, or one of its inputs, changes."""
    # The folder is watched, and not the file, since editors often save by replacing it.
    watching = awatch(
        studio.designs.path(name).resolve().parent,
        watch_filter=None,
        recursive=False,
        step=20,
        rust_timeout=400,
        yield_on_timeout=True,
    )
    seen = None
    async for _ in watching:
        if stopping():
            return
        if (now := studio.stamps(name)) != seen:
            try:
                text = studio.designs.read(name)
            except PlotkitError:
                continue  # It was caught in the middle of a save.
            event, seen = {"text": text, "stamp": digest(repr(now).encode())}, now
            yield f"data: {json.dumps(event)}\n\n"
