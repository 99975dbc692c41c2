"""One user without a browser: a small client of Streamlit's websocket, on loopback only."""

import socket
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlencode

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.NewSession_pb2 import NewSession
from streamlit.proto.Slider_pb2 import Slider
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import ClientConnection, connect

from benchmarks.server import LOOPBACK, Server

TIMEOUT_SECONDS = 120


@dataclass
class Rerun:
    """What the server answered to one request, and how long the last message took to come."""

    seconds: float = 0.0
    size: int = 0  # bytes, uncompressed, as to a browser that has nothing cached
    elements: list[Element] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    fragment: str = ""  # the first part that can rerun alone, which holds the controls
    offer: tuple[str, str] | None = None  # the button for the lower sections, and its part

    def of(self, kind: str) -> list:
        """The elements of one kind, such as "plotly_chart"."""
        return [getattr(e, kind) for e in self.elements if e.WhichOneof("type") == kind]


class Client:
    """A session. `query` follows the address bar, and `sliders` holds those on show, by key."""

    def __init__(self, connection: ClientConnection) -> None:
        self._connection = connection
        self.session = NewSession()  # the theme and settings that the server announced
        self.address = ""
        self.query: dict[str, str] = {}
        self.sliders: dict[str, Slider] = {}
        self._fragment = ""  # the part of the page that its controls rerun
        self._offer: tuple[str, str] | None = None

    def open(self, address: str, query: Mapping[str, str] | None = None) -> Rerun:
        """Follow a link to a page."""
        self.address, self.query = address, dict(query or {})
        return self._rerun([])

    def move(self, key: str, value: float) -> Rerun:
        """Let go of a slider at `value`, in the units that it shows."""
        widget = WidgetState(id=self.sliders[key].id)
        widget.double_array_value.data.append(value)
        return self._rerun([widget], self._fragment)

    def choose(self, query: Mapping[str, str]) -> Rerun:
        """Change any other control: the same part reruns, with the value given by the address."""
        self.query = dict(query)
        return self._rerun([], self._fragment)

    def read_on(self) -> Rerun | None:
        """Ask for the sections below the fold, if they were left out."""
        if not self._offer:
            return None
        (button, fragment), self._offer = self._offer, None
        return self._request([WidgetState(id=button, trigger_value=True)], fragment)

    def _rerun(self, widgets: list[WidgetState], fragment: str = "") -> Rerun:
        rerun = self._request(widgets, fragment)
        self._fragment, self._offer = rerun.fragment or self._fragment, rerun.offer
        # A widget's id ends with its key, which the frame writes as "address:control".
        self.sliders = {
            slider.id.rpartition(":")[2]: slider
            for slider in rerun.of("slider")
            if slider.type != Slider.SELECT_SLIDER
        }
        return rerun

    def _request(self, widgets: list[WidgetState], fragment: str) -> Rerun:
        request = BackMsg()
        request.rerun_script.context_info.timezone = "UTC"  # the app's sign of a browser
        request.rerun_script.page_name = self.address
        request.rerun_script.query_string = urlencode(self.query)
        request.rerun_script.fragment_id = fragment
        request.rerun_script.widget_states.widgets.extend(widgets)
        rerun, start = Rerun(), time.perf_counter()
        self._connection.send(request.SerializeToString())
        while True:
            data = self._connection.recv(start + TIMEOUT_SECONDS - time.perf_counter(), False)
            rerun.size += len(data)
            if self._take(ForwardMsg.FromString(data), rerun):
                break
        rerun.seconds = time.perf_counter() - start
        rerun.errors += [error.message or "an exception" for error in rerun.of("exception")]
        rerun.errors += [alert.body for alert in rerun.of("alert") if alert.format == Alert.ERROR]
        return rerun

    def _take(self, message: ForwardMsg, rerun: Rerun) -> bool:
        """Note one message. True if it is the last."""
        match message.WhichOneof("type"):
            case "delta" if message.delta.HasField("new_element"):
                element = message.delta.new_element
                rerun.elements.append(element)
                rerun.fragment = rerun.fragment or message.delta.fragment_id
                if element.button.id.endswith(("reference_after_chart", "reference_in_sight")):
                    rerun.offer = element.button.id, message.delta.fragment_id
            case "new_session":
                self.session = message.new_session
            case "page_info_changed":
                pairs = parse_qsl(message.page_info_changed.query_string, keep_blank_values=True)
                self.query = dict(pairs)
            case "page_not_found":
                rerun.errors.append(f"there is no page {self.address}")
            case "script_finished":
                if message.script_finished == ForwardMsg.FINISHED_WITH_COMPILE_ERROR:
                    rerun.errors.append("the page does not compile")
                return message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
        return False


@contextmanager
def visit(server: Server) -> Iterator[Client]:
    """A new session, closed afterwards."""
    uri = f"ws://{LOOPBACK}:{server.port}{server.base_path}/_stcore/stream"
    # A socket of our own keeps any proxy of the environment out of the way.
    with connect(
        uri,
        sock=socket.create_connection((LOOPBACK, server.port)),
        compression=None,
        max_size=None,
        max_queue=None,
        open_timeout=TIMEOUT_SECONDS,
        ping_interval=None,
    ) as connection:
        yield Client(connection)
