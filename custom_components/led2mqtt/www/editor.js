// The card's visual editor, on the frontend's own form.

import { DEFAULT_COLOR, hasColor, parseColor } from "./color.js";
import { DEFAULTS, LAYOUTS, parseConfig } from "./config.js";
import { fire } from "./dom.js";
import { Feed } from "./feed.js";
import { findLight, select } from "./selection.js";
import { TEXT } from "./text.js";

export class Editor extends HTMLElement {
  #hass;
  #config;
  #parsed;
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
    this.#parsed = parseConfig(config);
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
    const plain = select(bridge, this.#parsed).listed.filter((light) => !hasColor(light));
    const all = bridge?.lights ?? [];
    const picks = this.#parsed.lights.map((name) => findLight(all, name)?.id ?? name);
    const schema = schemaOf(this.#feed.bridges ?? [], bridge, plain, picks.length > 0);
    // The feed speaks at every change of a light; a new schema would close an open dropdown.
    if (JSON.stringify(schema) !== this.#schema) {
      this.#schema = JSON.stringify(schema);
      this.#form.schema = schema;
    }
    const unset = Object.fromEntries(plain.map((light) => [light.id, DEFAULT_COLOR]));
    const colors = { ...unset, ...Object.fromEntries(this.#parsed.colors) };
    this.#form.data = { ...DEFAULTS, bridge: bridge?.id, ...this.#config, lights: picks, colors };
  }

  #bridge() {
    return this.#feed.bridge(this.#parsed.bridge);
  }

  /** Keeps only what differs from the defaults, and nothing that belonged to another bridge. */
  #tidy({ colors, chip, lights, ...rest }) {
    const moved = this.#bridge() && String(rest.bridge) !== this.#bridge().id;
    const own = moved ? {} : { chip, ...this.#asWritten(lights ?? [], colors ?? {}) };
    return Object.fromEntries(
      Object.entries({ ...rest, ...own }).filter(
        ([key, value]) => !isEmpty(value) && value !== DEFAULTS[key],
      ),
    );
  }

  /** The form knows light ids and numbers. What it left alone keeps the user's spelling. */
  #asWritten(lights, colors) {
    const all = this.#bridge()?.lights ?? [];
    const spelled = (id) => this.#parsed.lights.find((name) => findLight(all, name)?.id === id);
    const chosen = Object.entries(colors).flatMap(([id, color]) => {
      const written = this.#config.colors?.[id];
      if (written && `${parseColor(written)}` === `${color}`) return [[id, written]];
      return color && `${color}` !== `${DEFAULT_COLOR}` ? [[id, color]] : [];
    });
    return { lights: lights.map((id) => spelled(id) ?? id), colors: Object.fromEntries(chosen) };
  }
}

function isEmpty(value) {
  return (value ?? "") === "" || (typeof value === "object" && !Object.keys(value).length);
}

function schemaOf(bridges, bridge, plainLights, picking) {
  const layouts = LAYOUTS.map((id) => ({ id, name: TEXT.layouts[id] }));
  const dropdown = (items, key, more) => ({
    select: {
      mode: "dropdown",
      options: items.map((item) => ({ value: item.id, label: item[key] })),
      ...more,
    },
  });
  const grid = (schema) => ({ name: "", type: "grid", schema });
  const colors = plainLights.map(({ id, name }) => ({
    name: id,
    label: name,
    selector: { color_rgb: {} },
  }));
  return [
    grid([
      { name: "title", selector: { text: {} } },
      { name: "layout", required: true, selector: dropdown(layouts, "name") },
      { name: "bridge", required: true, selector: dropdown(bridges, "title") },
      { name: "chip", disabled: picking, selector: dropdown(bridge?.chips ?? [], "name") },
    ]),
    {
      name: "lights",
      selector: dropdown(bridge?.lights ?? [], "name", { multiple: true, reorder: true }),
    },
    grid([
      { name: "show_groups", disabled: picking, selector: { boolean: {} } },
      { name: "show_alerts", selector: { boolean: {} } },
    ]),
    ...(colors.length
      ? [{ name: "colors", type: "expandable", title: TEXT.editor.colors, schema: [grid(colors)] }]
      : []),
  ];
}
