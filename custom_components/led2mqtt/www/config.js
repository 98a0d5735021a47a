// The card's options.

import { parseColor } from "./color.js";

export const DEFAULTS = { layout: "auto", show_groups: true, show_alerts: true };
export const LAYOUTS = ["auto", "tiles", "compact"];

/** Fills in the defaults. The frontend shows an error thrown here in place of the card. */
export function parseConfig(config) {
  const colors = Object.entries(config.colors ?? {}).map(([light, given]) => {
    const color = parseColor(given);
    if (color) return [light, color];
    throw new Error(
      `colors: ${light} must be a name such as red, "#ff281e" in quotes, ` +
        "or [red, green, blue], each from 0 to 255",
    );
  });
  const lights = [config.lights ?? []].flat();
  if (!lights.every((light) => ["string", "number"].includes(typeof light))) {
    throw new Error("lights: must be a list of light ids or entity ids");
  }
  const layout = config.layout ?? DEFAULTS.layout;
  if (!LAYOUTS.includes(layout)) throw new Error(`layout: must be one of ${LAYOUTS.join(", ")}`);
  return {
    ...DEFAULTS,
    ...config,
    // YAML reads an id of digits as a number.
    bridge: String(config.bridge ?? ""),
    chip: String(config.chip ?? ""),
    lights: lights.map(String),
    layout,
    colors: new Map(colors),
  };
}
