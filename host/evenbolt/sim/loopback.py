"""What the pages of the app and of the virtual wrench share: they are served to this PC only."""

import errno

from evenbolt.errors import OperationError

LOOPBACK = "127.0.0.1"


def own_hosts(port: int) -> set[str]:
    """The `Host` headers of our own pages. Any other is a site's name that leads here."""
    return {f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}


def port_failure(port: int, error: OSError) -> OperationError:
    cause = "is busy" if error.errno == errno.EADDRINUSE else f"failed ({error.strerror})"
    return OperationError(
        f"port {port} {cause}; name another with --port, or leave that out for a free one"
    )
