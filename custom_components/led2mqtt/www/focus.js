// Moves the keyboard's focus among the card's buttons.

/** Tab stops at one of these buttons, the last that had the focus; arrow keys reach the others. */
export function oneTabStop(buttons) {
  let stop = buttons[0];
  for (const button of buttons) {
    button.tabIndex = button === stop ? 0 : -1;
    button.addEventListener("focus", () => {
      stop.tabIndex = -1;
      stop = button;
      stop.tabIndex = 0;
    });
  }
}

/** A `keydown` listener for the arrow keys, Home and End. */
export function moveFocus(event) {
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const buttons = [...event.currentTarget.querySelectorAll("button")];
  const place = buttons.indexOf(event.target);
  const forward = getComputedStyle(event.target).direction === "rtl" ? -1 : 1;
  const move = {
    ArrowRight: () => buttons[place + forward],
    ArrowLeft: () => buttons[place - forward],
    ArrowDown: () => inNextRow(event.target, buttons.slice(place + 1)),
    ArrowUp: () => inNextRow(event.target, buttons.slice(0, place).reverse()),
    Home: () => buttons[0],
    End: () => buttons.at(-1),
  }[event.key];
  if (!move || place < 0) return;
  event.preventDefault();
  move()?.focus();
}

/** Runs `redraw`. If that takes the focus from a button, the one that follows it best gets it. */
export function keepingFocus(root, redraw) {
  const focused = root.activeElement;
  const place = [...root.querySelectorAll(".dismiss")].indexOf(focused);
  redraw();
  if (!focused || root.activeElement === focused) return;
  const dismissals = place < 0 ? [] : [...root.querySelectorAll(".dismiss")];
  const tiles = [...root.querySelectorAll(".tile")];
  const { light, heir: heirLight } = focused.dataset;
  const heir = focused.isConnected
    ? focused
    : (dismissals[place] ??
      dismissals.at(-1) ??
      tiles.find((tile) => tile.dataset.light === (light ?? heirLight)) ??
      tiles.find((tile) => tile.tabIndex === 0));
  heir?.focus({ preventScroll: true });
}

/** Of `others`, which lead away from `button`, the nearest in the first row but its own. */
function inNextRow(button, others) {
  const box = (node) => node.getBoundingClientRect();
  const middle = (node) => box(node).left + box(node).width / 2;
  const distance = (node) => Math.abs(middle(node) - middle(button));
  const first = others.find((other) => box(other).top !== box(button).top);
  const row = others.filter((other) => first && box(other).top === box(first).top);
  return row.sort((a, b) => distance(a) - distance(b))[0];
}
