// A barcode as a list of buttons. A bar keeps its button when the filtration changes, so that it glides.

// One Tab reaches a whole list of buttons, and the arrow keys move within it. `buttons` gives them in order.
function moveByArrows(container, buttons) {
  container.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (!by) return;
    event.preventDefault();
    buttons()[buttons().indexOf(event.target) + by]?.focus();
  });
  container.addEventListener("focusin", (event) => keepOneTabStop(buttons(), event.target));
}

function keepOneTabStop(buttons, stop = document.activeElement) {
  const kept = buttons.includes(stop) ? stop : buttons[0];
  for (const button of buttons) button.tabIndex = button === kept ? 0 : -1;
}

const spanOf = ({ from, to }) => `[${brief(from)}, ${brief(to)})`;

// Percentages along the axis. The last tenth is for the endless bars.
function axisFor(values) {
  const numbers = values.map((value) => value.toFloat());
  const [low, high] = [Math.min(...numbers), Math.max(...numbers)];
  const steps = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10((high - low) / 5)));
  const step = steps.find((size) => (high - low) / size <= 5);
  const first = Math.ceil(low / step);
  const ticks = step ? [0, 1, 2, 3, 4, 5].map((k) => Number(((first + k) * step).toPrecision(12))).filter((tick) => tick <= high) : numbers.slice(0, 1);
  const place = (number) => (number === null ? 100 : 3 + (87 * (number - low)) / (high - low || 1));
  return { ticks, place, of: (value) => place(value && value.toFloat()) };
}

class Chart {
  constructor(node, onBar) {
    this.onBar = onBar;
    this.rows = element(element(node, "div", { class: "scrolled" }), "div", { class: "rows" });
    this.axis = element(node, "div", { class: "axis", "aria-hidden": true });
    this.cursor = element(this.rows, "div", { class: "cursor" });
    this.buttons = new Map();
    moveByArrows(this.rows, () => [...this.buttons.values()]);
  }

  newButton(key) {
    const button = element(this.rows, "button", { type: "button", class: "bar" });
    for (const part of ["kept", "line", "ends"]) element(button, "span", { class: part });
    button.addEventListener("click", () => this.onBar(key));
    return button;
  }

  // `bars` and `kept` map keys to bars. A bar of the kept filtration is drawn under the one with its key.
  draw(bars, kept, axis, time, chosen) {
    const keys = [...new Set([...bars.keys(), ...kept.keys()])];
    for (const [key, button] of this.buttons) if (!keys.includes(key)) button.remove();
    this.buttons = new Map(keys.map((key) => [key, this.buttons.get(key) ?? this.newButton(key)]));
    keys.forEach((key, row) => {
      const [button, bar, old] = [this.buttons.get(key), bars.get(key), kept.get(key)];
      for (const [line, own] of [[button.children[0], old], [button.children[1], bar]]) {
        line.hidden = !own;
        if (own) Object.assign(line.style, { left: `${axis.of(own.from)}%`, right: `${100 - axis.of(own.to)}%` });
        line.classList.toggle("endless", own?.to === null);
      }
      const [label, shown] = [button.children[2], bar ?? old];
      label.textContent = bar ? spanOf(bar) : `was ${spanOf(old)}`;
      const middle = (axis.of(shown.from) + axis.of(shown.to)) / 2;
      Object.assign(label.style, { left: `${middle}%`, transform: `translateX(-${middle}%)` });
      button.style.setProperty("--row", row);
      button.setAttribute("aria-pressed", key === chosen);
      const isAlive = bar && Value.compare(bar.from, time) <= 0 && (bar.to === null || Value.compare(time, bar.to) < 0);
      button.classList.toggle("alive", Boolean(isAlive));
    });
    keepOneTabStop([...this.buttons.values()]);
    this.rows.style.setProperty("--rows", Math.max(1, keys.length));
    this.rows.classList.toggle("empty", keys.length === 0);
    this.cursor.hidden = !time || keys.length === 0;
    if (time) this.cursor.style.left = `${axis.of(time)}%`;
    this.axis.replaceChildren();
    for (const tick of axis.ticks) element(this.axis, "span", {}, String(tick).replace("-", "−")).style.left = `${axis.place(tick)}%`;
  }
}
