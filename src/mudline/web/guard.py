"""What every request must pass: it names this server, comes from its own page, and is not too large."""

import ipaddress
import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mudline.common.files import MEGABYTE
from mudline.web.limits import LARGEST_REQUEST
from mudline.web.replies import refusal

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d+)?")
_HEADERS = {
    # Plotly styles its figures inline, and draws maps as data: images.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class Guard:
    def __init__(self, app: ASGIApp, host: str) -> None:
        self.app, self.host = app, host.lower()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        fault = self._fault(Headers(scope=scope)) if scope["type"] == "http" else None
        await (refusal(*fault) if fault else self.app)(scope, receive, send_with_headers)

    def _fault(self, headers: Headers) -> tuple[int, str] | None:
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if not self._is_ours(host):
            return 403, "The Host header does not name this server. Use the address that it printed."
        if origin is not None and origin.lower() != f"http://{host}":
            return 403, "Another site's page may not call this server. Open the address that it printed."
        length = headers.get("content-length", "0")
        if "transfer-encoding" in headers or not length.isdecimal():
            return 411, "The request does not state its size. Send it with a Content-Length."
        if int(length) > LARGEST_REQUEST:
            limit = f"{LARGEST_REQUEST / MEGABYTE:g} MB"
            return 413, f"The request is over {limit}, the app's limit. Use the command line for this file."
        return None

    def _is_ours(self, host: str) -> bool:
        """A stranger's name can be pointed at this computer, so only the name asked for is trusted."""
        if not (match := _HOST.fullmatch(host)):
            return False
        name = match[1] or match[2]
        return name in (*_LOOPBACK, self.host) or (self.host not in _LOOPBACK and _is_address(name))


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
