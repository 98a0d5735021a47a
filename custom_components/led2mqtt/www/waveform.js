// Turns an effect's steps, `[percent, seconds]` or `[percent, seconds, "ramp"]`, into an animation.

const COLOR_SAMPLES = 36;

/**
 * The arguments of `Element.animate` for `{steps, repeat, spread, period, slot}`.
 * docs/topics.md says how `spread` and `slot` share an effect out.
 */
export function animationOf({ steps, repeat, spread, period, slot }) {
  const [place, places] = slot ?? [0, 1];
  const iterations = Number.isInteger(repeat) ? repeat : Infinity;
  let initial = iterations === 1 || steps.length === 1 ? 0 : steps.at(-1)[0];
  if (spread === "turns" && places > 1) {
    steps = [...steps, [0, lengthOf(steps) * (places - 1)]];
    initial = 0;
  }
  const points = pointsOf(steps, initial);
  const shared = spread === "turns" || spread === "members";
  return [
    spread === "colors"
      ? colorFrames(points)
      : points.map(({ offset, level }) => ({ offset, opacity: level })),
    {
      duration: 1000 * (period ?? lengthOf(steps)),
      iterations,
      iterationStart: shared ? (1 - place / places) % 1 : 0,
      fill: "forwards",
    },
  ];
}

function lengthOf(steps) {
  return steps.reduce((sum, [, seconds]) => sum + seconds, 0);
}

/** The corners of one cycle, as fractions of its length and of full brightness. */
function pointsOf(steps, initial) {
  const length = lengthOf(steps);
  let [time, previous] = [0, initial];
  return steps.flatMap(([percent, seconds, ramp]) => {
    const start = { offset: time / length, level: (ramp === "ramp" ? previous : percent) / 100 };
    [time, previous] = [time + seconds, percent];
    return [start, { offset: time / length, level: percent / 100 }];
  });
}

function colorFrames(points) {
  return Array.from({ length: COLOR_SAMPLES + 1 }, (_, sample) => {
    const offset = sample / COLOR_SAMPLES;
    const parts = [0, 1, 2].map((part) => 255 * levelAt(points, (offset + 1 - part / 3) % 1));
    return { offset, color: `rgb(${parts.map(Math.round).join(" ")})` };
  });
}

function levelAt(points, offset) {
  const next = points.findIndex((point) => point.offset > offset);
  const [from, to] = [points[next - 1], points[next]];
  const progress = (offset - from.offset) / (to.offset - from.offset);
  return from.level + (to.level - from.level) * progress;
}
