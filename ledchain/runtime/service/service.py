"""What `run` and `sim` put round a panel: the control socket, reloading and systemd."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.errors import Error
from ledchain.core.variables.spec import Value
from ledchain.runtime.boards import NewBoard
from ledchain.runtime.control.sockets import chosen_path
from ledchain.runtime.input_threads import need_packages
from ledchain.runtime.panel import Panel, open_spec
from ledchain.runtime.running_panel import Session
from ledchain.runtime.service import last_wiring
from ledchain.runtime.service.reloader import Reloader
from ledchain.runtime.service.systemd import Notifier


class Service:
    def __init__(self, panel: Panel, session: Session, notifier: Notifier) -> None:
        self.panel = panel
        self.session = session
        self._notifier = notifier
        self._other_files: list[Path] = []

    def reload(self) -> None:
        try:
            self.panel.reload()
        except Error as error:
            self._notifier.say(f"STATUS=The reload failed: {str(error).splitlines()[0]}")
            # The fault may be in a plugin that the old panel didn't name.
            self._other_files = list(self.session.parts.spec.path.parent.glob("*.py"))
            raise
        self._other_files = []
        self._notifier.say("STATUS=Reloaded")
        if self.session.parts.is_real:
            last_wiring.save(self.session.parts.spec)

    def files(self) -> list[Path]:
        return [*self.session.parts.spec.files, *self._other_files]


@contextmanager
def service(
    spec: PanelSpec,
    board: NewBoard,
    values: Mapping[str, Value | None],
    socket: Path | None,
    interrupted: Callable[[], bool],
) -> Iterator[tuple[Service, Reloader]]:
    need_packages(spec.inputs)
    notifier = Notifier()
    with ExitStack() as stack:
        session = open_spec(spec, board, chosen_path(socket) or True, values)
        running = Service(stack.enter_context(Panel(session, interrupted)), session, notifier)
        stack.callback(notifier.say, "STOPPING=1")
        if session.parts.is_real:
            last_wiring.save(spec)
        session.loop.tasks.append(notifier.beat)
        watched = None if session.parts.is_real else running.files
        yield running, stack.enter_context(closing(Reloader(running.reload, watched)))
