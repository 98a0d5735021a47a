// The dashboard card, and the module that the frontend loads.

import { AlertList } from "./alerts.js";
import { parseConfig } from "./config.js";
import { element, fire, icon, setText } from "./dom.js";
import { Editor } from "./editor.js";
import { Feed } from "./feed.js";
import { lookOf } from "./look.js";
import { Panel } from "./panel.js";
import { STYLES } from "./styles.js";
import { TEXT } from "./text.js";

const CARD = "led2mqtt-card";
const EDITOR = "led2mqtt-card-editor";
const REDUCED_MOTION = matchMedia("(prefers-reduced-motion: reduce)");

class Card extends HTMLElement {
  #hass;
  #config;
  #feed = new Feed(() => this.#render());
  #panel = null;
  #builtFor = "";
  #title = element("h2");
  #summary = element("span.summary");
  #noticeText = element("span");
  #notice = element("p.notice", { role: "status" }, icon("information-outline"), this.#noticeText);
  #board = element("div.board");
  #alerts = new AlertList((id, lights) => this.#perform("led2mqtt", "clear_alert", lights, { id }));

  static getConfigElement() {
    return document.createElement(EDITOR);
  }

  static getStubConfig() {
    return {};
  }

  constructor() {
    super();
    const header = element("header.top", {}, this.#title, this.#summary);
    this.attachShadow({ mode: "open" }).append(
      element("style", {}, STYLES),
      element("ha-card", {}, header, this.#notice, this.#board, this.#alerts.node),
    );
  }

  setConfig(config) {
    this.#config = parseConfig(config);
    this.#render();
  }

  /** Set on every state change in the house; the card redraws only when its feed speaks. */
  set hass(hass) {
    this.#hass = hass;
    if (this.isConnected) this.#feed.start(hass.connection);
  }

  connectedCallback() {
    if (this.#hass) this.#feed.start(this.#hass.connection);
    REDUCED_MOTION.addEventListener("change", this.#render);
    this.#render();
  }

  disconnectedCallback() {
    this.#feed.stop();
    REDUCED_MOTION.removeEventListener("change", this.#render);
    this.#panel?.stop();
    this.#alerts.stop();
  }

  /** In rows of 50 pixels. */
  getCardSize() {
    return Math.ceil(this.offsetHeight / 50) || 6;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 6, rows: "auto" };
  }

  #render = () => {
    if (!this.#config || !this.isConnected) return;
    const config = this.#config;
    const bridge = this.#feed.bridge(config.bridge);
    const chips = bridge?.chips.filter((chip) => !config.chip || chip.id === config.chip) ?? [];
    const all = bridge?.lights ?? [];
    const leds = all.filter((light) => chips.some((chip) => chip.id === light.chip));
    const groups = config.show_groups ? all.filter((light) => isGroupOf(light, leds, config)) : [];
    const stateOf = (light) => this.#feed.states[`${bridge.id}/${light.id}`];
    const looks = new Map(
      all.map((light) => [light.id, lookOf(light, stateOf(light), bridge, config.colors)]),
    );

    const notice = this.#noticeOf(bridge, chips);
    setText(this.#title, config.title ?? bridge?.title ?? TEXT.name);
    setText(this.#summary, notice ? "" : summaryOf(bridge, leds, looks));
    setText(this.#noticeText, notice);
    this.#notice.hidden = !notice;
    this.#notice.classList.toggle("problem", Boolean(this.#feed.bridges));
    this.#build(chips, [...leds, ...groups]);
    this.#panel?.update(bridge, looks);
    const listed = config.show_alerts && bridge?.online ? leds : [];
    this.#alerts.update(listed.map((light) => [light, stateOf(light)]), bridge, config.colors);
  };

  #noticeOf(bridge, chips) {
    const { bridge: bridgeId, chip: chipId } = this.#config;
    if (!this.#feed.bridges) return TEXT.connecting;
    if (!bridge) return bridgeId ? TEXT.noSuchBridge(bridgeId) : TEXT.noBridges;
    if (!bridge.supported) return TEXT.unsupported;
    if (!bridge.online) return TEXT.bridgeOffline;
    if (!chips.length) return chipId ? TEXT.noSuchChip(chipId) : TEXT.noLights;
    return "";
  }

  #build(chips, lights) {
    const layout = JSON.stringify([chips.map(({ id, name, model }) => [id, name, model]), lights]);
    if (layout === this.#builtFor) return;
    this.#builtFor = layout;
    const actions = {
      toggle: (light) => this.#perform(light.entity_id.split(".")[0], "toggle", [light]),
      open: (light) => fire(this, "hass-more-info", { entityId: light.entity_id }),
    };
    this.#panel?.stop();
    this.#panel = chips.length ? new Panel(chips, lights, actions) : null;
    this.#board.replaceChildren(...(this.#panel ? [this.#panel.node] : []));
  }

  #perform(domain, action, lights, data = {}) {
    const target = { entity_id: lights.map((light) => light.entity_id) };
    // The frontend has already shown a failure as a toast.
    this.#hass.callService(domain, action, data, target).catch(() => {});
  }
}

/** A card for one chip leaves out the groups that reach beyond it. */
function isGroupOf(light, leds, config) {
  const within = (id) => !config.chip || leds.some((led) => led.id === id);
  return light.members.length > 0 && light.members.every(within);
}

function summaryOf(bridge, leds, looks) {
  const lit = TEXT.lit(leds.filter((light) => looks.get(light.id).on).length, leds.length);
  return bridge.dimmer < 100 ? `${lit} · ${TEXT.dimmed(bridge.dimmer)}` : lit;
}

// The frontend replaces the element registry as it starts, and loses what was defined before.
customElements.whenDefined("home-assistant").then(() => {
  if (customElements.get(CARD)) return;
  customElements.define(EDITOR, Editor);
  customElements.define(CARD, Card);
  (window.customCards ??= []).push({
    type: CARD,
    name: TEXT.name,
    description: TEXT.description,
    preview: true,
  });
});
