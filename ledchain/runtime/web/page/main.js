// Follows the simulator's events. Whatever comes from the panel is set as text, never as HTML.
import { FormulaReadout, VariableControl, send } from "./controls.js";
import { DisplayView } from "./leds.js";

const byId = (id) => document.getElementById(id);
let views = [];
let controls = [];
let paused = false;
let pointer = null;

function showLines(parent, lines) {
  if (parent.dataset.lines === JSON.stringify(lines)) return;
  parent.dataset.lines = JSON.stringify(lines);
  parent.replaceChildren(
    ...lines.map((line) => Object.assign(document.createElement("p"), { textContent: line })),
  );
}

function takeLayout(layout) {
  document.title = `${layout.name} - ledchain`;
  byId("name").textContent = layout.name;
  views = layout.displays.map((display) => new DisplayView(display, layout));
  const [width, height] = layout.plate;
  for (const [id, placed] of [["plate", true], ["loose", false]]) {
    const own = views.filter((view) => Boolean(view.display.box) === placed);
    byId(id).replaceChildren(...own.map((view) => view.figure));
    byId(id).hidden = !own.length;
  }
  byId("plate").style.aspectRatio = `${width} / ${height}`;
  byId("plate").style.maxWidth = `calc(70vh * ${width / height})`;
  controls = layout.variables.map((variable) =>
    variable.formula ? new FormulaReadout(variable) : new VariableControl(variable),
  );
  byId("variables").replaceChildren(...controls.map((control) => control.element));
  byId("variables-title").hidden = !controls.length;
  const count = layout.warnings.length;
  byId("warnings").hidden = !count;
  byId("warnings").firstChild.textContent = count === 1 ? "1 warning" : `${count} warnings`;
  showLines(byId("warnings").lastChild, layout.warnings);
}

function takeState(state) {
  for (const view of views) view.show(state.light[view.display.name]);
  for (const control of controls) control.show(state.variables[control.name]);
  paused = state.paused;
  byId("pause").textContent = paused ? "Play" : "Pause";
  byId("time").textContent = `${state.time.toFixed(paused ? 2 : 0)} s`;
  if (!byId("brightness").matches(":active")) byId("brightness").value = state.brightness;
  byId("percent").textContent = `${Math.round(state.brightness * 100)}%`;
  byId("front").classList.remove("offline");
  showLines(byId("errors"), state.errors);
  showTip();
}

function showTip() {
  const tip = byId("tip");
  const view = pointer && views.find((each) => each.canvas === pointer.target);
  const text = view && view.describe(pointer.clientX, pointer.clientY);
  tip.hidden = !text;
  if (!text) return;
  tip.textContent = text;
  const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
  tip.style.left = `${Math.max(Math.min(pointer.clientX + 14, room), 4)}px`;
  tip.style.top = `${pointer.clientY + 18}px`;
}

for (const kind of ["pointermove", "pointerdown"]) {
  document.addEventListener(kind, (event) => {
    pointer = event;
    showTip();
  });
}
byId("pause").onclick = () => send({ command: paused ? "play" : "pause" });
byId("step").onclick = () => send({ command: "step" });
byId("brightness").oninput = (event) =>
  send({ command: "brightness", level: event.target.valueAsNumber });

const events = new EventSource("events");
events.addEventListener("layout", (event) => takeLayout(JSON.parse(event.data)));
events.addEventListener("state", (event) => takeState(JSON.parse(event.data)));
events.onerror = () => {
  byId("front").classList.add("offline");
  showLines(byId("errors"), ["The simulator isn't answering. Is ledchain sim still running?"]);
};
