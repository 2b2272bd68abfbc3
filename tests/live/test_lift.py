"""The lift's rows that need the broker. Its wires are the simulator's here."""

import json

import pytest
from paho.mqtt import client as mqtt
from pymodbus.client import ModbusTcpClient

from tests.running import becomes, eventually, free_port, health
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
    held_gong = text.replace("[[0.2], ", "[[60], ")  # so that it can't be missed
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


LIFTS = ROOT / "examples/lifts"


def site(broker, product, *more):
    """One of the family's panels, with this test's broker."""
    include = f"include = [{json.dumps(str(LIFTS / product))}]\n"
    return include, f"inputs.building.port = {broker.port}\n", *more


def test_a_landings_number_outlasts_a_kill(command, save, broker, tmp_path):
    state = tmp_path / "state.json"
    words = "sim", save(*site(broker, "tower-landing.toml")), "--state", state
    panel = command(*words)
    panel.set(GPIO22=1, GPIO23=1)
    becomes(panel, menu=True)
    for level in 0, 1, 0:
        panel.set(GPIO22=level)
        becomes(panel, plus=bool(level))
    eventually(lambda: state.exists() and '"landing": 2' in state.read_text())
    panel.process.kill()
    panel.process.wait()
    becomes(command(*words), landing=2, menu=False)


def test_the_controller_hears_of_two_short_presses(live, broker):
    port = free_port()
    panel = live(*site(broker, "buttons.toml", f'inputs.controller.listen = "127.0.0.1:{port}"'))
    eventually(lambda: health(panel, "building")["state"], "up")
    heard = []
    listener = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
    listener.on_message = lambda _, __, message: heard.append((message.topic, message.payload))
    listener.connect("127.0.0.1", broker.port)
    listener.subscribe("lift/1/button/+")
    listener.publish("lift/1/button/ready", "")
    eventually(lambda: listener.loop(0.01) or ("lift/1/button/ready", b"") in heard)
    for n in 3, 24:
        panel.set(**{f"button{n}": True})
        panel.set(**{f"button{n}": False})

    def presses():
        listener.loop(0.01)
        return [topic for topic, payload in heard if payload.lower() in (b"true", b"on")]

    eventually(presses, ["lift/1/button/3", "lift/1/button/24"])
    listener.disconnect()
    with ModbusTcpClient("127.0.0.1", port=port) as controller:

        def requests():
            coils = controller.read_coils(0, count=24).bits
            return [n for n, is_set in enumerate(coils, 1) if is_set]

        eventually(requests, [3, 24])
        controller.write_registers(0, [0, 0b100])
        eventually(requests, [24])
        eventually(lambda: on(panel, "lamp3", "lamp24"), ["lamp3"])
