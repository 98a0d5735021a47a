// Colours as `[red, green, blue]`, each 0 to 255.

/** A bridge cannot know the colour of a single-colour LED. */
export const DEFAULT_COLOR = [255, 200, 110];

const WARM = fromKelvin(2700);
const COLD = fromKelvin(6500);
const WHITE = [255, 255, 255];
const PRIMARIES = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];

/** Whether the bridge says what colour this light has. */
export function hasColor(light) {
  return hasHue(light) || light.color_mode === "color_temp";
}

export function hasHue(light) {
  return light.color_mode.startsWith("rgb");
}

/** The colour of each of a light's outputs, in the bridge's order. */
export function outputColors(light, plain) {
  const byMode = {
    rgb: PRIMARIES,
    rgbw: [...PRIMARIES, WHITE],
    rgbww: [...PRIMARIES, WARM, COLD],
    color_temp: [WARM, COLD],
  };
  return byMode[light.color_mode] ?? light.outputs.map(() => plain);
}

/** The hue at full strength, and that strength: a dim LED is not a muddy one. */
export function mix({ r = 0, g = 0, b = 0, c = 0, w = 0 }, mode) {
  const white = mode === "rgbww" ? WARM : WHITE;
  const parts = [r, g, b].map((part, i) => part + (c * COLD[i] + w * white[i]) / 255);
  const top = Math.max(...parts);
  if (!top) return [DEFAULT_COLOR, 0];
  return [parts.map((part) => Math.round((255 * part) / top)), Math.min(1, top / 255)];
}

/** Tanner Helland's fit, which Home Assistant uses too, so a light matches its tile. */
export function fromKelvin(kelvin) {
  const t = kelvin / 100;
  const parts = [
    t <= 66 ? 255 : 329.6987 * (t - 60) ** -0.1332,
    t <= 66 ? 99.4708 * Math.log(t) - 161.1196 : 288.1222 * (t - 60) ** -0.07551,
    t >= 66 ? 255 : 138.5177 * Math.log(Math.max(1, t - 10)) - 305.0448,
  ];
  return parts.map((part) => Math.round(Math.max(0, Math.min(255, part))));
}

/** From three numbers, a CSS colour or one of the theme's such as `amber`. Null if it is none. */
export function parseColor(given) {
  if (Array.isArray(given)) return given.length === 3 && given.every(isByte) ? given : null;
  if (typeof given !== "string") return null;
  const theme = getComputedStyle(document.documentElement);
  return fromCss(given.replace(/^[a-z ]+$/i, (name) => name.replaceAll(" ", "")))
    ?? fromCss(theme.getPropertyValue(`--${given}-color`));
}

/** A canvas ignores what is no colour, and gives an opaque one back as `#rrggbb`. */
function fromCss(text) {
  const canvas = document.createElement("canvas").getContext("2d");
  canvas.fillStyle = "transparent";
  canvas.fillStyle = text;
  const digits = canvas.fillStyle.match(/^#(..)(..)(..)$/);
  return digits && digits.slice(1).map((pair) => parseInt(pair, 16));
}

function isByte(value) {
  return typeof value === "number" && value >= 0 && value <= 255;
}
