// A control for each variable. Values travel as text, which the panel reads as --set would.

const CATCH_UP_MS = 300;

let lastRequest = Promise.resolve();

// One at a time, so that the last move of a slider is the one that stands.
export function send(request) {
  lastRequest = lastRequest.then(() =>
    fetch("control", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(request),
    })
      .then((response) => response.json())
      .catch(() => ({ ok: false, error: "The simulator isn't answering." })),
  );
  return lastRequest;
}

function make(tag, properties = {}) {
  return Object.assign(document.createElement(tag), properties);
}

export class VariableControl {
  constructor(variable) {
    this.name = variable.name;
    this.inputs = inputsFor(variable);
    const main = this.inputs.at(-1);
    main.id = `variable-${variable.name}`;
    for (const input of this.inputs) {
      const take = () => this.set(input.type === "checkbox" ? input.checked : input.value);
      const asTyped = input.type === "range" || variable.type === "str";
      input.addEventListener(asTyped ? "input" : "change", take);
      input.addEventListener("input", () => (this.isTyping = input.type === "text"));
      input.addEventListener("change", () => (this.isTyping = false));
      input.addEventListener("blur", () => (this.isTyping = false));
    }
    const forget = make("button", { type: "button", textContent: "?", title: "Make it unknown" });
    forget.onclick = () => this.set(null);
    this.row = make("div", { className: "control" });
    const label = make("label", { htmlFor: main.id, textContent: variable.name });
    this.row.append(label, ...this.inputs, forget);
    this.refusal = make("p", { className: "refusal" });
    this.element = make("div");
    this.element.append(this.row, this.refusal);
  }

  async set(value) {
    const reply = await send({ command: "set", values: { [this.name]: value } });
    this.refusal.textContent = reply.ok ? reply.warnings.join(" ") : reply.error;
    // A rule may put the old value straight back, and then no new state comes to say so.
    clearTimeout(this.catchUp);
    if (reply.ok) this.catchUp = setTimeout(() => this.display(this.value), CATCH_UP_MS);
  }

  show(value) {
    if (value === this.value) return;
    this.value = value;
    this.display(value);
  }

  display(value) {
    this.row.classList.toggle("unknown", value === null);
    for (const input of this.inputs) {
      if (input.type === "checkbox") {
        input.checked = value === "true";
        input.indeterminate = value === null;
      } else if (input.type === "text") {
        input.placeholder = value === null ? "unknown" : "";
        if (!this.isTyping) input.value = value ?? "";
      } else if (!input.matches(":active")) {
        input.value = value ?? "";
      }
    }
  }
}

// A formula can't be set, so its value is only shown.
export class FormulaReadout {
  constructor({ name, formula, labels }) {
    this.name = name;
    this.labels = new Map(labels);
    this.output = make("output", { id: `variable-${name}` });
    this.element = make("div", { className: "control", title: formula });
    this.element.append(make("label", { htmlFor: this.output.id, textContent: name }), this.output);
  }

  show(value) {
    const text = this.labels.get(value) ?? value ?? "unknown";
    if (text !== this.output.value) this.output.value = text;
  }
}

function inputsFor({ name, type, range, labels }) {
  if (type === "bool") return [make("input", { type: "checkbox" })];
  const text = make("input", { type: "text", spellcheck: false });
  if (labels.length) {
    const select = make("select");
    select.append(...labels.map(([value, label]) => new Option(label, value)));
    if (range && type === "int" && range[1] - range[0] + 1 === labels.length) return [select];
    select.ariaLabel = `${name}, by its label`;
    return [select, text];
  }
  if (!range) return [text];
  const [min, max] = range;
  const step = type === "int" ? 1 : 10 ** Math.floor(Math.log10((max - min) / 100 || 1));
  return [make("input", { type: "range", min, max, step, ariaLabel: `${name}, by a slider` }), text];
}
