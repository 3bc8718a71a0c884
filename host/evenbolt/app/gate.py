"""Lets in only requests that know the app's secret address, and that no other site has sent."""

import hmac
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from evenbolt.sim.loopback import own_hosts

_REFUSAL = (
    "This address is not Evenbolt's, or has expired. Start Evenbolt again to open it.\n"
    "Ця адреса не належить Evenbolt або застаріла. Запустіть Evenbolt ще раз, щоб відкрити його.\n"
)


class Gate:
    """The secret is the first part of every path. A cookie would go to every port of this PC."""

    def __init__(self, app: WSGIApplication, port: int, secret: str) -> None:
        self._app = app
        self._hosts = own_hosts(port)
        self._secret = secret

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        host = environ.get("HTTP_HOST")
        first, _, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if (
            host in self._hosts
            and environ.get("HTTP_ORIGIN") in (None, f"http://{host}")
            and hmac.compare_digest(first.encode(), self._secret.encode())
        ):
            return self._app(environ | {"SCRIPT_NAME": f"/{first}", "PATH_INFO": f"/{rest}"}, start)
        start("403 Forbidden", [("Content-Type", "text/plain; charset=utf-8")])
        return [_REFUSAL.encode()]
