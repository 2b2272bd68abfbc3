"""Serving the page on a thread."""

import ipaddress
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib.util import find_spec
from urllib.parse import urlsplit

from ledchain.core.util import limits
from ledchain.core.util.errors import HardwareError
from ledchain.core.util.messages import extra_advice, printable
from ledchain.runtime.running_panel import Session
from ledchain.runtime.web.view import View

LOOPBACK = "127.0.0.1"


def _is_own_host(listens_on: str, header: str) -> bool:
    """An address can't be pointed elsewhere, as a name can. Beyond loopback, any will do."""
    try:
        name = urlsplit(f"//{header}").hostname or ""
    except ValueError:
        return False
    with suppress(ValueError):
        return ipaddress.ip_address(name).is_loopback or not _is_loopback(listens_on)
    machine = socket.gethostname().lower()
    own = [] if _is_loopback(listens_on) else [listens_on.lower(), machine, f"{machine}.local"]
    return name in ["localhost", *own]


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


@contextmanager
def serving_page(session: Session, host: str, port: int) -> Iterator[str]:
    """Gives the page's address."""
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise HardwareError(f"--web needs starlette and uvicorn. {extra_advice('web')}")
    import uvicorn

    from ledchain.runtime.web.app import App

    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, UnicodeError, TypeError) as error:
        reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        message = f"can't listen on {host} port {port}: {reason}. Choose another, or 0 for any"
        raise HardwareError(printable(message)) from None
    app = App(View(session), partial(_is_own_host, host))
    config = uvicorn.Config(
        app,
        interface="asgi3",
        lifespan="off",
        ws="none",
        log_config=None,
        log_level="critical",
        proxy_headers=False,
        limit_concurrency=4 * limits.CLIENTS,
        timeout_graceful_shutdown=1,
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=[[listener]], name="web", daemon=True)
    with listener:
        shown_host = LOOPBACK if host == "0.0.0.0" else f"[{host}]" if ":" in host else host
        address = f"http://{shown_host}:{listener.getsockname()[1]}/"
        thread.start()
        try:
            yield address
        finally:
            app.running = False
            server.should_exit = True
            thread.join(3)
