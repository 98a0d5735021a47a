// The card's options.

export const DEFAULTS = { show_groups: true, show_alerts: true };

/** Fills in the defaults. The frontend shows an error thrown here in place of the card. */
export function parseConfig(config) {
  const colors = config.colors ?? {};
  for (const [light, color] of Object.entries(colors)) {
    if (!Array.isArray(color) || color.length !== 3 || !color.every(isByte)) {
      throw new Error(`colors: ${light} must be [red, green, blue], each from 0 to 255`);
    }
  }
  // YAML reads an id of digits as a number.
  const [bridge, chip] = [config.bridge, config.chip].map((id) => String(id ?? ""));
  return { ...DEFAULTS, ...config, bridge, chip, colors };
}

function isByte(value) {
  return typeof value === "number" && value >= 0 && value <= 255;
}
