// Which of a bridge's chips and lights a card shows.

// With more, tiles would not fit a phone's screen.
const MOST_TILES = 12;

/**
 * `sections` is what the panel draws, each `{chip, lights, compact}`; the chip may be missing.
 * `leds` are the lights in them that are no group, and `unknown` the picks that match no light.
 * Alerts are listed for `listed`, and a dismissal reaches all of `reached`.
 */
export function select(bridge, config) {
  const all = bridge?.lights ?? [];
  const chips = bridge?.chips ?? [];
  const { sections, reached, unknown } = (config.lights.length ? picked : byChip)(
    all,
    chips,
    config,
  );
  const shown = sections.flatMap((section) => section.lights);
  const leds = shown.filter((light) => light.chip);
  const compact = config.layout === "auto" ? leds.length > MOST_TILES : config.layout === "compact";
  return {
    sections: sections.map((section) => ({
      ...section,
      compact: compact && section.lights.some((light) => light.chip),
    })),
    leds,
    listed: withMembers(shown, all),
    reached,
    unknown,
  };
}

export function findLight(lights, name) {
  return lights.find((light) => light.id === name || light.entity_id === name);
}

/** One run of lights in the order given. Their chips show only when in trouble. */
function picked(all, chips, config) {
  const lights = [...new Set(config.lights.map((name) => findLight(all, name)))].filter(Boolean);
  const reached = withMembers(lights, all);
  const used = chips.filter((chip) => reached.some((light) => light.chip === chip.id));
  return {
    sections: [...used.map((chip) => ({ chip, lights: [] })), { lights }],
    reached,
    unknown: config.lights.filter((name) => !findLight(all, name)),
  };
}

function byChip(all, chips, config) {
  const used = chips.filter((chip) => !config.chip || chip.id === config.chip);
  const reached = all.filter((light) => used.some((chip) => chip.id === light.chip));
  const visible = all.filter((light) => !light.hidden);
  // A card for one chip leaves out the groups that reach beyond it.
  const within = (id) => !config.chip || reached.some((light) => light.id === id);
  const groups = visible.filter(({ members }) => members.length && members.every(within));
  const sections = used.map((chip) => ({
    chip,
    lights: visible.filter((light) => light.chip === chip.id),
  }));
  if (config.show_groups && groups.length) sections.push({ lights: groups, groups: true });
  return { sections, reached, unknown: [] };
}

function withMembers(lights, all) {
  const ids = new Set(lights.flatMap((light) => [light.id, ...light.members]));
  return all.filter((light) => light.chip && ids.has(light.id));
}
