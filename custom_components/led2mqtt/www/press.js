// Tells a tap from a hold, by pointer or keyboard.

const HOLD_MS = 500;
const SLOP_PX = 10;

/** A hold is also a right click, the menu key or Shift+Enter. */
export function onPress(button, { tap, hold }) {
  let timer;
  let origin;
  let held = false;

  const cancel = () => clearTimeout(timer);
  const holdOnce = () => {
    cancel();
    if (!held) hold();
    held = true;
  };

  button.setAttribute("aria-keyshortcuts", "Shift+Enter");
  button.addEventListener("pointerdown", (event) => {
    cancel();
    held = false;
    origin = event;
    if (event.button === 0) timer = setTimeout(holdOnce, HOLD_MS);
  });
  button.addEventListener("pointermove", ({ clientX, clientY }) => {
    if (!origin) return;
    if (Math.hypot(clientX - origin.clientX, clientY - origin.clientY) > SLOP_PX) cancel();
  });
  for (const type of ["pointerup", "pointerleave", "pointercancel"]) {
    button.addEventListener(type, cancel);
  }
  // A long touch raises this as well as running out the timer.
  button.addEventListener("contextmenu", (event) => {
    event.preventDefault();
    holdOnce();
  });
  button.addEventListener("keydown", (event) => {
    held = false;
    if (event.key === "Enter" && event.shiftKey) {
      event.preventDefault();
      hold();
    }
  });
  button.addEventListener("click", () => {
    if (!held) tap();
    held = false;
  });
}
