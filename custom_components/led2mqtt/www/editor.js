// The card's visual editor, on the frontend's own form.

import { DEFAULTS } from "./config.js";
import { fire } from "./dom.js";
import { Feed } from "./feed.js";
import { DEFAULT_COLOR, hasColor } from "./look.js";
import { TEXT } from "./text.js";

export class Editor extends HTMLElement {
  #hass;
  #config;
  #feed = new Feed(() => this.#render());
  #form = document.createElement("ha-form");
  #schema = "";

  constructor() {
    super();
    this.#form.computeLabel = ({ name, label }) => label ?? TEXT.editor[name];
    this.#form.addEventListener("value-changed", (event) => {
      event.stopPropagation();
      fire(this, "config-changed", { config: this.#tidy(event.detail.value) });
    });
    this.attachShadow({ mode: "open" }).append(this.#form);
  }

  setConfig(config) {
    this.#config = config;
    this.#render();
  }

  set hass(hass) {
    this.#hass = this.#form.hass = hass;
    if (this.isConnected) this.#feed.start(hass.connection);
  }

  connectedCallback() {
    if (this.#hass) this.#feed.start(this.#hass.connection);
  }

  disconnectedCallback() {
    this.#feed.stop();
  }

  #render() {
    if (!this.#config) return;
    const bridge = this.#bridge();
    const plain = (bridge?.lights ?? []).filter(
      (light) =>
        light.chip && !hasColor(light) && (!this.#config.chip || light.chip === this.#config.chip),
    );
    const schema = schemaOf(this.#feed.bridges ?? [], bridge?.chips ?? [], plain);
    // The feed speaks at every change of a light; a new schema would close an open dropdown.
    if (JSON.stringify(schema) !== this.#schema) {
      this.#schema = JSON.stringify(schema);
      this.#form.schema = schema;
    }
    const unset = Object.fromEntries(plain.map((light) => [light.id, DEFAULT_COLOR]));
    const colors = { ...unset, ...this.#config.colors };
    this.#form.data = { ...DEFAULTS, bridge: bridge?.id, ...this.#config, colors };
  }

  #bridge() {
    return this.#feed.bridge(String(this.#config.bridge ?? ""));
  }

  /** Keeps only what differs from the defaults, and nothing that belonged to another bridge. */
  #tidy({ colors, chip, ...rest }) {
    const moved = this.#bridge() && rest.bridge !== this.#bridge().id;
    const chosen = Object.entries(colors ?? {}).filter(
      ([, color]) => color && `${color}` !== `${DEFAULT_COLOR}`,
    );
    const own = moved ? {} : { chip, colors: chosen.length ? Object.fromEntries(chosen) : null };
    return Object.fromEntries(
      Object.entries({ ...rest, ...own }).filter(
        ([key, value]) => (value ?? "") !== "" && value !== DEFAULTS[key],
      ),
    );
  }
}

function schemaOf(bridges, chips, plainLights) {
  const dropdown = (items, key) => ({
    select: {
      mode: "dropdown",
      options: items.map((item) => ({ value: item.id, label: item[key] })),
    },
  });
  const grid = (schema) => ({ name: "", type: "grid", schema });
  const colors = plainLights.map(({ id, name }) => ({
    name: id,
    label: name,
    selector: { color_rgb: {} },
  }));
  return [
    { name: "title", selector: { text: {} } },
    grid([
      { name: "bridge", required: true, selector: dropdown(bridges, "title") },
      { name: "chip", selector: dropdown(chips, "name") },
      { name: "show_groups", selector: { boolean: {} } },
      { name: "show_alerts", selector: { boolean: {} } },
    ]),
    ...(colors.length
      ? [{ name: "colors", type: "expandable", title: TEXT.editor.colors, schema: [grid(colors)] }]
      : []),
  ];
}
