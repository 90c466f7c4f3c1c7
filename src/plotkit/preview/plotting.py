"""The routes for the user's machines, and for the plot that is running.

The plot belongs to the server and not to a page, so a closed tab does not stop it.
"""

from collections.abc import Awaitable, Callable
from dataclasses import asdict
from typing import Any

from pydantic import BaseModel
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from plotkit.errors import InputError
from plotkit.files.settings import list_machine_names
from plotkit.machines.grbl import list_ports
from plotkit.preview.requests import read_body, run_aside
from plotkit.preview.wire import pack_drawing
from plotkit.recipe import setups
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.description import describe_section
from plotkit.recipe.schema.section import tidy_section
from plotkit.recipe.schema.setup import Setup
from plotkit.sheet.plotting.session import Order, Session
from plotkit.sheet.stages import save_machine


class _Saving(BaseModel):
    name: str
    keys: dict[str, Any]


class _Answer(BaseModel):
    number: int
    choice: int


class Desk:
    """Holds the plot that is running, or else the last one until the user puts it away."""

    def __init__(self) -> None:
        self._session: Session | None = None
        self._count = 0

    def list_routes(self, prepare_order: Callable[[Request], Awaitable[Order]]) -> list[Route]:
        async def start(request: Request) -> Response:
            self._refuse_second()
            order = await prepare_order(request)
            self._refuse_second()
            self._session, self._count = Session(order), self._count + 1
            return JSONResponse(self._describe())

        async def act(request: Request) -> Response:
            action, session = request.path_params["action"], self._session
            if session and action == "answer":
                body = await read_body(request, _Answer)
                session.dialogue.answer(body.number, body.choice)
            elif session and action == "pause":
                session.dialogue.pause()
            elif session and action == "stop":
                session.dialogue.stop()
            elif session and action == "dismiss" and not session.thread.is_alive():
                self._session = None
            elif session and action == "drawing":
                return Response(await run_aside(lambda: pack_drawing({}, session.order.drawing)))
            return JSONResponse(self._describe())

        return [
            Route("/api/machines/list", _list_machines, methods=["POST"]),
            Route("/api/machines/save", _save_machine, methods=["POST"]),
            Route("/api/plotting/start", start, methods=["POST"]),
            Route("/api/plotting/{action}", act, methods=["POST"]),
        ]

    def close(self) -> None:
        """Stop any plot, and wait until its pen is up."""
        if self._session:
            self._session.dialogue.stop()
            self._session.thread.join()

    def _refuse_second(self) -> None:
        if self._session and self._session.thread.is_alive():
            raise InputError("another plot is running. Let it finish, or stop it first.")

    def _describe(self) -> dict[str, Any] | None:
        if (session := self._session) is None:
            return None
        is_over, question = not session.thread.is_alive(), session.dialogue.question
        return {
            "number": self._count,
            "isOver": is_over,
            "isDrawing": session.is_drawing,
            "trouble": session.trouble and str(session.trouble),
            "question": question and asdict(question),
            "layer": session.layer,
            "point": session.point,
            "share": session.share,
            "secondsLeft": session.seconds_left,
        }


async def _list_machines(_: Request) -> Response:
    def describe() -> dict[str, Any]:
        return {
            "schema": describe_section(Setup),
            "machines": {name: setups.load_keys(name).data for name in list_machine_names()},
            "usual": setups.find_usual_name(),
            "ports": list(list_ports()),
        }

    return JSONResponse(await run_aside(describe))


async def _save_machine(request: Request) -> Response:
    body = await read_body(request, _Saving)
    raw = RawRecipe(tidy_section(Setup, body.keys), root=Setup)
    await run_aside(lambda: save_machine(setups.read_machine_name(body.name), raw))
    return JSONResponse({})
