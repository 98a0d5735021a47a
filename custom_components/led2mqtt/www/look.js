// What a light shows, worked out from its state as the bridge does.

import { TEXT, titled } from "./text.js";

/** A bridge cannot know the colour of a single-colour LED. */
export const DEFAULT_COLOR = [255, 200, 110];

export function hasColor(light) {
  return light.color_mode.startsWith("rgb");
}

/**
 * `peak` is 0 to 1; `waveform` is for `animationOf`, or null if the light is steady.
 * `on` is the light's own state, whatever an alert shows over it.
 */
export function lookOf(light, state, bridge, colors) {
  const chip = bridge.chips.find(({ id }) => id === light.chip);
  const available = bridge.online && (chip?.online ?? true) && Boolean(state);
  if (!available) {
    const dark = { color: DEFAULT_COLOR, peak: 0, waveform: null };
    return { ...dark, available, on: false, alerted: false, caption: TEXT.unavailable };
  }
  // A group lists all its members' alerts, so no one of them is what it shows.
  const alert = light.members.length ? undefined : state.alerts[0];
  const on = state.state === "ON";
  const shown = alert
    ? { ...alertLook(light, state, alert, bridge, colors), caption: TEXT.alert }
    : { ...ownLook(light, state, bridge, colors), caption: captionOf(state) };
  const shutDown = chip?.faults.length && chip.current_ma === 0;
  return { ...shown, peak: shutDown ? 0 : shown.peak, available, on, alerted: Boolean(alert) };
}

export function alertLook(light, state, alert, bridge, colors) {
  return layerLook(light, { ...alert, color: alert.color ?? state.color }, bridge, colors);
}

function ownLook(light, state, bridge, colors) {
  return layerLook(light, state.state === "ON" ? state : { brightness: 0 }, bridge, colors);
}

function layerLook(light, layer, bridge, colors) {
  const effect = layer.pattern ?? bridge.effects[layer.effect];
  const dimmed = layer.dimmer !== false && light.color_mode !== "onoff";
  const playable = effect && (effect.spread !== "colors" || hasColor(light));
  const [color, strength] =
    hasColor(light) && layer.color ? mix(layer.color) : [colors[light.id] ?? DEFAULT_COLOR, 1];
  const scale = (dimmed ? bridge.dimmer / 100 : 1) * (effect?.spread === "colors" ? 1 : strength);
  return {
    color,
    peak: ((layer.brightness ?? 255) / 255) * scale,
    waveform: playable ? { ...effect, period: layer.period, slot: layer.slot } : null,
  };
}

/** The hue at full strength, and that strength: a dim LED is not a muddy one. */
function mix({ r = 0, g = 0, b = 0, w = 0 }) {
  const parts = [r + w, g + w, b + w];
  const top = Math.max(...parts);
  if (!top) return [DEFAULT_COLOR, 0];
  return [parts.map((part) => Math.round((255 * part) / top)), Math.min(1, top / 255)];
}

function captionOf({ state, effect, brightness }) {
  if (state !== "ON") return TEXT.off;
  if (effect && effect !== "off") return titled(effect);
  return brightness ? `${Math.max(1, Math.round(brightness / 2.55))}%` : TEXT.on;
}
