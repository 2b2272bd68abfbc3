"""`expect` and `always`, and what a failure says."""

import pytest

from ledchain.runtime.replay import Replay
from tests.support import (
    PANELS,
    PWM,
    chain,
    lamps,
    layer,
    matrix,
    rule,
    settings,
    sign,
    variables,
)

LIFT = PANELS / "lift.toml"
LAMP = chain("tlc6c598") + lamps(d="u1.0")
BUTTON = LAMP + variables(b=False, n=0) + layer("fill", when="b")
COUNTER = BUTTON + rule(trigger="b", set={"n": "{n + 1}"})


def test_a_failure_gives_the_line_the_values_and_the_picture(play, save, tmp_path):
    panel = save(sign(3, 5), variables(n=1, u={"type": "int"}), layer("text", text="{n}"))
    result = play(panel, "# a comment\n1.5 expect n == 2 or text(d) == '7'\n2 expect u > 0\n")
    script = tmp_path / "script.txt"
    assert result.exit_code == 1
    lines = result.stdout.splitlines()
    assert lines[:4] == [
        f"{script}:2: at 1.5 s, this is false: expect n == 2 or text(d) == '7'",
        "  n = 1",
        "  text(d) = '1'",
        "  d",
    ]
    assert all(set(row) <= set(" .#") and "#" in row for row in lines[4:9])
    assert f"{script}:3: at 2 s, this is unknown: expect u > 0" in lines
    assert lines[-1] == f"{script}: 2 of 2 checks failed"


def test_lines_of_one_time_are_events_in_the_files_order(passes, save):
    script = "2 expect n == 2\n1 expect n == 0\n1 b=1\n1 expect n == 1 and lit(d)\n1 b=0\n1 b=1\n"
    passes(save(COUNTER), script)


def test_render_plays_the_same_events_and_passes_over_the_checks(render, save, tmp_path):
    panel = save(COUNTER.replace('when = "b"', 'when = "n == 2"'))
    script = tmp_path / "script.txt"
    script.write_text("always nonsense(\n1 b=1\n1 b=0\n1 expect false\n1 b=1\n1 snapshot ../x\n")
    assert render(panel, "--script", script, "--at", 1)["displays"]["d"] == [[1]]
    thens = ["--then", 1, "b=1", "--then", 1, "b=0", "--then", 1, "b=1"]
    assert render(panel, *thens, "--at", 1)["displays"]["d"] == [[1]]


@pytest.mark.parametrize(("first_line", "level"), [("", 0), ("always true", 1)])
def test_with_no_rules_an_old_scripts_lines_of_one_time_stay_one_write(
    render, save, tmp_path, first_line, level
):
    panel = save(LAMP, variables(b=False), layer("fill", trigger="b", pattern=[1]))
    (tmp_path / "script.txt").write_text(f"{first_line}\n1 b=1\n1 b=0\n")
    light = render(panel, "--script", tmp_path / "script.txt", "--at", 1.5)
    assert light["displays"]["d"] == [[level]]


def test_no_keyword_or_function_takes_a_variables_name(passes, save):
    names = variables(expect=0, always=0, snapshot=0, unknown=0, lit=0, text="")
    script = """
        1 expect=1 always=2
        1 snapshot=3 text='#1 x' # a comment
        1 unknown=4 lit=5
        1 expect expect + always + snapshot + unknown + lit + lit(d) == 15
        1 expect text == "#1 x" and text(d) != '#' # it's a comment
        2 unknown text lit
        2 expect not known(text) and not known(lit)
    """
    assert "3 checks passed" in passes(save(LAMP, names), script).stdout


@pytest.mark.parametrize(
    ("always", "when"),
    [
        ("held(b) < 0.5", "1.5"),
        ("held(lit(d) > 0) <= 2", "3.1"),
        ("held(held(lit(d)) >= 1) < 1", "3"),
        ("not b or age(b) < 30", "31"),
        ("uptime() % 7 < 6.5", "6.5"),
        ("not between('12:01', '13:00')", "60"),
        ("lit(d) == 0", "1"),
    ],
)
def test_always_fails_at_the_first_frame_where_it_is_false(play, save, always, when):
    result = play(save(settings(fps=10), BUTTON), f"always {always}\n1 b=true\n100 b=false\n")
    assert result.exit_code == 1
    assert f":1: at {when} s, this is false: always {always}\n" in result.stdout
    assert "1 of 1 check failed" in result.stdout


def test_always_sees_a_flash_between_two_lines(play, save):
    panel = save(LAMP, layer("fill", pattern=[0, 500, 0.05, 500]))
    assert "at 500 s" in play(panel, "always lit(d) == 0\n900 expect true").stdout


def test_always_passes_while_it_is_unknown(passes, save):
    passes(save(LAMP, variables(u={"type": "int"})), "always u > 0\n1 u=1\n2 u=unknown\n3 u=2")


def test_held_sees_a_break_between_two_frames(passes, save):
    passes(save(BUTTON), "0 b=1\n5 b=0\n5 b=1\n6 expect held(b) == 1")


def test_a_long_wait_takes_no_frames(passes, save, monkeypatch):
    steps = []
    step = Replay.step
    monkeypatch.setattr(Replay, "step", lambda self, t: (steps.append(t), step(self, t)))
    passes(save(BUTTON), "always held(b) < 1e8 or lit(d)\n1 b=1\n1e9 expect lit(d) == 1")
    assert len(steps) < 10


def test_lit_counts_leds_by_their_light(passes, save):
    panel = save(
        settings(brightness="{level}"),
        chain("tlc6c598", blank=PWM),
        chain("tlc6c598", name="io", spi="/dev/spidev1.0", latch="GPIO5", blank="GPIO6").replace(
            "u1", "io"
        ),
        matrix(2, 1, "u1.0-5", color="rgb"),
        lamps(**{"door-gong": {"channels": "io.0", "led": False}}),
        variables(level=0.01),
        layer("fill", ["d", "door-gong"]),
    )
    passes(panel, "0 expect lit(d) == 2\n1 level=0\n1 expect lit(d) == 0 and lit('door-gong')")


def test_lit_counts_the_segments_of_scanned_digits(passes):
    # 07:05 has 6 + 3 + 6 + 5 segments, and a colon.
    script = "0 now=07:05\n0 expect text(readout) == '07:05' and lit(readout) == 21"
    passes(PANELS / "oven.toml", script)


def test_set_and_now_hold_for_each_script(passes, save, tmp_path):
    (tmp_path / "other.txt").write_text("0 now=01:00\n0 expect n == 7 and between('1:00', '1:01')")
    script = "0 expect n == 7 and between('23:00', '23:01')\n1 n=8"
    passes(save(BUTTON), script, tmp_path / "other.txt", "--set", "n=7", "--now", "23:00")


def test_every_fault_of_every_script_is_told_with_its_line(play, tmp_path):
    faults = {
        "expect fire": "needs a time",
        "1 always fire": "Take away the time",
        "allways fire": "Did you mean always?",
        "1 expct fire": "Did you mean expect?",
        "1 expect": "is empty",
        "1 expect fire = 1": "write == instead of =",
        "1 expect lit(sing)": 'Did you mean "sign"?',
        "1 expect lit(1)": "takes a display's name",
        "1 expect text(sign) == 1": "compares a number with text",
        "always changed(fire)": "only in a trigger",
        "1 GPIO5=2": "should be 1 or 0",
        "1 GPIO4=1": "no input reads the pin GPIO4",
        "1 now=12:00": "at the time 0",
        "0 now=25:00": "should be a time of day",
        "0 now=9999-12-31T23:59": "too far ahead",
        "1 fire=true expect fire": "a line of its own",
        "1 assert floor == 2": "write expect after the time",
        "1 unknown": "needs the names",
        "1 snapshot": "can't name a snapshot",
    }
    result = play(LIFT, "\n".join(faults), tmp_path / "none.txt")
    assert (result.exit_code, result.stdout) == (2, "")
    *told, last = [line for line in result.stderr.splitlines() if ": warning: " not in line]
    for number, (line, words) in enumerate(zip(told, faults.values(), strict=True), 1):
        assert line.startswith(f"{tmp_path}/script.txt:{number}: ") and words in line
    assert "none.txt: no such file" in last


def test_a_users_text_stays_text(play, save):
    result = play(save(LAMP, variables(s="")), "1 s='\x1b[2J'\n1 expect s == '\x1b]0;'")
    assert result.exit_code == 1
    assert "\x1b" not in result.output and "s = '\\x1b[2J'" in result.stdout


def test_lit_and_text_are_only_for_scripts(error):
    assert 'no function called "lit"' in error(LAMP, layer("fill", when="lit(d)"))


def test_a_script_that_checks_nothing_gets_a_warning(passes, save):
    assert "no expect, always or snapshot" in passes(save(BUTTON), "1 b=1").stderr


@pytest.mark.parametrize("words", [[], ["--json"]])
def test_check_strict_refuses_a_warning(cli, save, words):
    assert cli("check", "--strict", save(LAMP, layer("fill")), *words).exit_code == 0
    assert cli("check", LIFT, *words).exit_code == 0
    assert cli("check", "--strict", LIFT, *words).exit_code == 2
