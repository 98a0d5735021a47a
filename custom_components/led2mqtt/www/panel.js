// The board: a section of LEDs for each chip, then the groups.
// It is built once for a set of lights and then only updated, which keeps focus and animations.

import { element, icon, setText } from "./dom.js";
import { Lamp } from "./lamp.js";
import { onPress } from "./press.js";
import { TEXT } from "./text.js";

const MOST_MEMBER_LAMPS = 6;

export class Panel {
  node = element("div.panel");

  #actions;
  #lamps = [];
  #chips = new Map();
  #buttons = new Map();

  /** `actions` has `toggle(light)` and `open(light)`. */
  constructor(chips, lights, actions) {
    this.#actions = actions;
    for (const chip of chips) {
      const own = lights.filter((light) => light.chip === chip.id);
      this.node.append(this.#chip(chip, own));
    }
    const groups = lights.filter((light) => light.members.length);
    if (groups.length) {
      const buttons = groups.map((group) => this.#group(group));
      this.node.append(element("section.groups", { "aria-label": TEXT.groups }, ...buttons));
    }
  }

  /** `looks` holds a look for each of the bridge's lights, by id. */
  update(bridge, looks) {
    for (const chip of bridge.chips) this.#chips.get(chip.id)?.(chip, bridge.online);
    for (const [id, lamp] of this.#lamps) if (looks.has(id)) lamp.show(looks.get(id));
    for (const [id, { button, caption }] of this.#buttons) {
      const look = looks.get(id);
      button.setAttribute("aria-pressed", look.on);
      button.setAttribute("aria-disabled", !look.available);
      button.classList.toggle("alerted", look.alerted);
      setText(caption, look.caption);
    }
  }

  stop() {
    for (const [, lamp] of this.#lamps) lamp.stop();
  }

  #chip({ id, name, model }, lights) {
    const badges = element("span.badges", { role: "status" });
    const current = element("span.current");
    const error = element("p.error");
    const names = [element("h3", {}, name), element("span.model", {}, model)];
    const section = element(
      "section.chip",
      { "aria-label": name, "data-chip": id },
      element("header", {}, ...names, badges, current),
      error,
      element("div.leds", {}, ...lights.map((light) => this.#led(light))),
    );
    let shown;
    this.#chips.set(id, (chip, bridgeOnline) => {
      // While the bridge is offline, what it last said of the chip may no longer be true.
      const faults = bridgeOnline ? chip.faults : [];
      const offline = bridgeOnline && !chip.online;
      const measured = bridgeOnline && chip.online && typeof chip.current_ma === "number";
      section.classList.toggle("faulty", faults.length > 0);
      section.classList.toggle("offline", offline);
      setText(current, measured ? TEXT.current(chip.current_ma) : "");
      setText(error, (offline && chip.error) || "");
      if (shown === `${offline} ${faults}`) return;
      shown = `${offline} ${faults}`;
      badges.replaceChildren(
        ...(offline ? [element("span.badge", {}, icon("power-plug-off"), TEXT.offline)] : []),
        ...faults.map((fault) => element("span.badge.fault", {}, icon("alert"), TEXT.fault(fault))),
      );
    });
    return section;
  }

  #led(light) {
    return this.#button("button.led", light, this.#lamp(light.id));
  }

  #group(light) {
    const lamps = light.members.slice(0, MOST_MEMBER_LAMPS).map((id) => this.#lamp(id));
    return this.#button("button.group", light, element("span.members", {}, ...lamps));
  }

  #lamp(lightId) {
    const lamp = new Lamp();
    this.#lamps.push([lightId, lamp]);
    return lamp.node;
  }

  #button(selector, light, picture) {
    const caption = element("span.caption");
    const attributes = { type: "button", title: light.name, "data-light": light.id };
    const name = element("span.name", {}, light.name);
    const button = element(selector, attributes, picture, name, caption);
    onPress(button, {
      tap: () => button.getAttribute("aria-disabled") === "false" && this.#actions.toggle(light),
      hold: () => this.#actions.open(light),
    });
    this.#buttons.set(light.id, { button, caption });
    return button;
  }
}
