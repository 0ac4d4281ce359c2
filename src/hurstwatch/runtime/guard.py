"""Keep other sites' pages away from a server on loopback, whose API can start processes.

CORS alone would not: a browser sends simple requests and opens websockets without asking, and a site can point its
own name at 127.0.0.1. But a browser always says truly which host it means and which page is asking.
"""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d+)?", re.IGNORECASE)  # any port, for an SSH tunnel
_REFUSAL = "This server answers only to 127.0.0.1 or localhost, and only to its own pages.\n"


def is_welcome(headers: Headers) -> bool:
    """Whether a request is from a program on this machine, or from the server's own UI."""
    host = headers.get("host", "")
    return bool(_LOOPBACK.fullmatch(host)) and headers.get("origin", f"http://{host}") == f"http://{host}"


def guard(app: ASGIApp) -> ASGIApp:
    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_unframed(message: Message) -> None:
            if message["type"] == "http.response.start":  # in a hidden frame, the UI could be made to take clicks
                MutableHeaders(scope=message)["X-Frame-Options"] = "DENY"
            await send(message)

        if scope["type"] == "lifespan" or is_welcome(Headers(scope=scope)):
            await app(scope, receive, send_unframed)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await PlainTextResponse(_REFUSAL, 403)(scope, receive, send)

    return guarded
