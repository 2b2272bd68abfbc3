"""The lift's rows that need the broker. Its wires are the simulator's here."""

import pytest

from tests.running import becomes, eventually, health
from tests.scenarios.test_jobs import floor_of, label, on
from tests.support import PANELS, ROOT


@pytest.fixture(params=[PANELS / "lift.toml", ROOT / "examples/lift.toml"], ids=["job", "example"])
def lift(request, command, save):
    text = request.param.read_text()
    return lambda broker: command("sim", save(text.replace("1883", str(broker.port))))


def on_sign(panel):
    return [each["index"] for each in panel.status()["layers"] if "sign" in each["displays"]][:1]


def test_closed_before_the_start_and_then_fire(lift, broker):
    broker.publish("lift/1/closed", "ON", retain=True)
    panel = lift(broker)
    eventually(lambda: on_sign(panel), [4])
    panel.set(GPIO16=1, GPIO21=1)
    becomes(panel, up=True, arrived=True)
    panel.set(GPIO17=1)
    eventually(lambda: on_sign(panel), [5])
    assert on(panel, "lantern_up", "lantern_down", "gong") == []


def test_the_broker_is_down_at_the_start(lift, brokers):
    broker = brokers()
    panel = lift(broker)
    assert floor_of(panel) == label("--")
    panel.set(GPIO5=1, GPIO6=1)
    eventually(lambda: floor_of(panel), label("G"))
    eventually(lambda: health(panel, "building")["state"], "down")
    broker.start().publish("lift/1/closed", "ON", retain=True)
    eventually(lambda: on_sign(panel), [4])
    broker.stop()
    eventually(lambda: floor_of(panel), label("G"))


def test_the_example_is_silent_when_the_broker_stops_while_it_is_closed(live, broker):
    broker.publish("lift/1/closed", "ON", retain=True)
    text = (ROOT / "examples/lift.toml").read_text()
    held_gong = text.replace("pattern = [0.2]", "pattern = [60]")  # so that it can't be missed
    assert held_gong != text
    panel = live(held_gong.replace("1883", str(broker.port)))
    becomes(panel, closed=True, arrived=False)
    panel.set(up=True, arrived=True)
    broker.stop()
    eventually(lambda: on(panel, "lantern_up"))
    assert on(panel, "gong") == []
    panel.set(arrived=False)
    panel.set(arrived=True)
    eventually(lambda: on(panel, "gong"))
