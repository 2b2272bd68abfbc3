"""Home Assistant's MQTT discovery: an entity for each variable, and a light for the brightness.

A formula, or a variable that an input feeds, is a sensor. Any other can be set from there too.
"""

import json
import re
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ledchain.core.feeds.feed import Feed
from ledchain.core.util.errors import VariableError
from ledchain.core.variables.spec import Value, VariableSpec

_UNKNOWN = "None"  # the payload that Home Assistant takes for that
_LONGEST_STATE = 255
_STEPS = 255


def slug(name: str) -> str:
    """A name in the letters that discovery allows. Only a space becomes a plain _."""
    safe = re.sub(r"[^-\w]", "_", name, flags=re.ASCII)
    return (
        safe if name.replace(" ", "_") == safe else f"{safe}_{zlib.crc32(ascii(name).encode()):x}"
    )


class HomeAssistant:
    """The topics and messages through which one panel appears in Home Assistant."""

    def __init__(self, feed: Feed, name: str, prefix: str, status_topic: str | None) -> None:
        self._feed = feed
        self._name = name
        self._status_topic = status_topic
        self._base = f"ledchain/{slug(name)}"
        self._configs = f"{prefix}/{{}}/ledchain_{slug(name)}/{{}}/config"
        self._commands: dict[str, str] = {}
        self._described: object = None
        self._level = round(feed.dimmer * _STEPS) or _STEPS
        self._light = f"{self._base}/brightness"

    def follow_variables(self) -> bool:
        """Take up the panel's variables, and return whether a reload has changed them."""
        specs = self._feed.variables
        free = [name for name in specs if self._feed.is_free(name)]
        if self._described == (specs, free):
            return False
        self._described = specs, free
        self._commands = {f"{self._topic(name)}/set": name for name in free}
        return True

    @property
    def filters(self) -> list[str]:
        return [*self._commands, f"{self._light}/set", self._configs.format("+", "+")]

    def _topic(self, variable: str) -> str:
        return f"{self._base}/variables/{slug(variable)}"

    def configs(self) -> dict[str, str]:
        light = {"schema": "json", "supported_color_modes": ["brightness"], "brightness": True}
        # A variable's name has no dash, so none can clash with this one.
        entities = [("light", "panel-brightness", "Brightness", self._light, light)]
        for name, spec in self._feed.variables.items():
            kind, keys = _control(spec) if self._feed.is_free(name) else _sensor(spec)
            if spec.persist and "sensor" not in kind:  # an old command would undo the stored value
                keys["retain"] = False
            entities.append((kind, slug(name), name, self._topic(name), keys))
        device = f"ledchain_{slug(self._name)}"
        configs = {}
        for kind, key, title, topic, keys in entities:
            config: dict[str, Any] = {
                "name": title,
                "unique_id": f"{device}_{key}",
                "state_topic": topic,
                "device": {"identifiers": [device], "name": self._name, "model": "ledchain panel"},
                "origin": {"name": "ledchain"},
                **keys,
            }
            if "sensor" not in kind:  # retained, so that a setting outlives a power cut
                config |= {"command_topic": f"{topic}/set", "retain": keys.get("retain", True)}
            if self._status_topic:
                config["availability_topic"] = self._status_topic
            configs[self._configs.format(kind, key)] = json.dumps(config)
        return configs

    def is_config(self, topic: str) -> bool:
        before, between, after = map(re.escape, self._configs.split("{}"))
        return bool(re.fullmatch(f"{before}[^/]+{between}[^/]+{after}", topic))

    def states(self, values: Mapping[str, Value | None]) -> dict[str, str]:
        specs = self._feed.variables
        return {self._topic(n): _state(v, specs[n]) for n, v in values.items() if n in specs}

    def light_state(self) -> dict[str, str]:
        light = {"state": "ON" if self._feed.dimmer else "OFF", "color_mode": "brightness"}
        return {self._light: json.dumps(light | {"brightness": self._level})}

    def obey(self, topic: str, payload: bytes, retained: bool) -> str | None:
        """Return any command that should be retained in this one's place."""
        if name := self._commands.get(topic):
            self._set(name, payload, retained)
        elif topic == f"{self._light}/set":
            with suppress(ValueError, TypeError, AttributeError, OverflowError, RecursionError):
                command = json.loads(payload)
                self._level = min(max(int(command.get("brightness", self._level)), 1), _STEPS)
                is_off = command.get("state") == "OFF"
                self._feed.dimmer = 0.0 if is_off else self._level / _STEPS
                if "brightness" not in command and not retained:  # or a power cut would lose it
                    return json.dumps(command | {"brightness": self._level})
        return None

    def _set(self, name: str, payload: bytes, retained: bool) -> None:
        spec = self._feed.variables.get(name)
        if not spec or not self._feed.is_free(name):  # a reload has just taken it away
            return
        labels = spec.labels if _control(spec)[0] == "select" else {}
        labelled = {text.encode(): value for value, text in labels.items()}
        with suppress(VariableError):
            self._feed.set({name: labelled.get(payload, payload)}, starting=retained)

    def takes(self, topic: str) -> bool:
        return topic in self._commands or topic == f"{self._light}/set"


def _sensor(spec: VariableSpec) -> tuple[str, dict[str, Any]]:
    return "binary_sensor" if spec.type is bool else "sensor", {}


def _control(spec: VariableSpec) -> tuple[str, dict[str, Any]]:
    if spec.type is bool:
        return "switch", {}
    if spec.type is str:
        return "text", {"max": _LONGEST_STATE}
    low, high = spec.range or (-1e9, 1e9)
    if spec.type is int and spec.labels and len(spec.labels) > high - low:
        return "select", {"options": list(dict.fromkeys(spec.labels.values()))}
    if low == high:
        return _sensor(spec)
    return "number", {
        "min": low,
        "max": high,
        "step": 1 if spec.type is int else 0.001,
        "mode": "box",
    }


def _state(value: Value | None, spec: VariableSpec) -> str:
    if value is None:
        return "" if spec.type is str else _UNKNOWN
    if isinstance(value, bool):
        return "ON" if value else "OFF"
    as_label = _control(spec)[0] == "select"
    return str(spec.labels.get(value, value) if as_label else value)[:_LONGEST_STATE]
