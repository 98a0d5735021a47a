// The card follows the theme, but its board stays dark: nothing glows on white.

export const STYLES = `
:host {
  display: block;
  height: 100%;
  --board: #14171d;
  --board-text: #e6e9ef;
  --board-faint: #98a1b0;
  --board-line: rgb(255 255 255 / 9%);
  --board-warning: #ffc14d;
  --board-error: #ff8a80;
}
[hidden] { display: none !important; }
ha-card {
  box-sizing: border-box;
  height: 100%;
  padding: 12px;
  overflow: auto;
}
h2, h3, p, ul { margin: 0; padding: 0; }
button {
  margin: 0;
  border: 0;
  background: none;
  color: inherit;
  font: inherit;
  cursor: pointer;
  user-select: none;
  -webkit-user-select: none;
  -webkit-touch-callout: none;
  -webkit-tap-highlight-color: transparent;
}
button:focus-visible { outline: 2px solid var(--primary-color); outline-offset: -2px; }
button[aria-disabled="true"] { cursor: default; }
.name, .caption, .detail { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }

.top {
  display: flex;
  flex-wrap: wrap;
  align-items: baseline;
  justify-content: space-between;
  gap: 0 12px;
  padding: 2px 4px 10px;
}
h2 { font-size: 1.3em; font-weight: 500; overflow-wrap: anywhere; }
.summary { color: var(--secondary-text-color); }
.notice {
  display: flex;
  align-items: center;
  gap: 10px;
  padding: 10px 12px;
  border-radius: 10px;
  color: var(--secondary-text-color);
}
.notice ha-icon { flex: none; --mdc-icon-size: 20px; }
.notice.problem {
  background: color-mix(in srgb, var(--warning-color) 16%, transparent);
  color: var(--primary-text-color);
}
.notice.problem ha-icon { color: var(--warning-color); }
.notice:not([hidden]) + .board:not(:empty) { margin-top: 10px; }

.panel {
  overflow: hidden;
  border-radius: 10px;
  background: radial-gradient(130% 90% at 50% 0, #1f242d, var(--board) 70%);
  box-shadow: inset 0 0 0 1px var(--board-line);
  color: var(--board-text);
}
.panel section + section { border-top: 1px solid var(--board-line); }
.chip { padding: 10px 8px 6px; }
.chip.faulty { background: linear-gradient(rgb(255 70 60 / 18%), rgb(255 70 60 / 4%)); }
.chip.offline {
  background: repeating-linear-gradient(135deg, transparent 0 9px, rgb(255 255 255 / 3%) 9px 18px);
}
.chip header {
  display: flex;
  flex-wrap: wrap;
  align-items: baseline;
  gap: 4px 8px;
  min-height: 22px;
  padding: 0 6px;
}
h3 { font-size: 1em; font-weight: 500; overflow-wrap: anywhere; }
.model, .current, .error { color: var(--board-faint); font-size: 0.8em; }
.model { letter-spacing: 0.06em; }
.current { font-variant-numeric: tabular-nums; }
.error { padding: 4px 6px 0; overflow-wrap: anywhere; }
.current:empty, .error:empty { display: none; }
.badges { display: flex; flex-wrap: wrap; align-self: center; gap: 4px; margin-inline-start: auto; }
.badge {
  display: flex;
  align-items: center;
  gap: 4px;
  padding: 2px 9px 2px 7px;
  border-radius: 11px;
  background: var(--board-warning);
  color: var(--board);
  font-size: 0.8em;
  font-weight: 600;
}
.badge.fault { background: var(--board-error); }
.badge ha-icon { display: flex; --mdc-icon-size: 14px; }

.leds { display: grid; grid-template-columns: repeat(auto-fill, minmax(68px, 1fr)); }
.led {
  display: flex;
  flex-direction: column;
  align-items: center;
  min-width: 0;
  padding: 14px 2px 8px;
  border-radius: 10px;
}
.led .lamp { margin-bottom: 10px; }
.led .name, .led .caption { max-width: 100%; line-height: 1.35; }
.panel .name { font-size: 0.86em; }
.caption { color: var(--board-faint); font-size: 0.76em; }
.alerted .caption { color: var(--board-warning); }
[aria-disabled="true"] .name { color: var(--board-faint); }
[aria-disabled="true"] .lamp { background: none; box-shadow: none; outline: 1px dashed #667080; }

.groups { display: flex; flex-wrap: wrap; gap: 8px; padding: 12px; }
.group {
  display: flex;
  align-items: center;
  gap: 8px;
  max-width: 100%;
  min-height: 36px;
  padding: 0 14px;
  border-radius: 18px;
  box-shadow: inset 0 0 0 1px var(--board-line);
}
.group[aria-pressed="true"] { background: rgb(255 255 255 / 7%); }
.group .caption { flex: none; }
.members { display: flex; gap: 4px; }
.members .lamp { font-size: 8px; }

/* A lamp is 1em across. */
.lamp {
  position: relative;
  flex: none;
  display: block;
  width: 1em;
  height: 1em;
  border-radius: 50%;
  background: radial-gradient(circle at 36% 30%, #4a515e, #262b34 45%, #1b1f26);
  box-shadow: 0 0 0 0.08em #0a0c10, 0 0 0 0.12em rgb(255 255 255 / 10%);
  font-size: 24px;
}
.peak, .glow { position: absolute; inset: 0; border-radius: 50%; pointer-events: none; }
.peak { opacity: 0; transition: opacity 150ms; }
.glow {
  background: radial-gradient(circle, rgb(255 255 255 / var(--core)) 8%, transparent 62%);
  background-color: currentColor;
  box-shadow:
    0 0 0.25em 0.1em currentColor,
    0 0 0.9em 0.25em color-mix(in srgb, currentColor 60%, transparent),
    0 0 2em 0.5em color-mix(in srgb, currentColor 22%, transparent);
}

.alerts { margin: 8px 0 -4px; list-style: none; container-type: inline-size; }
.alerts li { display: flex; align-items: center; gap: 12px; padding: 4px 0 4px 2px; }
.socket {
  flex: none;
  display: grid;
  place-items: center;
  overflow: hidden;
  width: 36px;
  height: 36px;
  border-radius: 50%;
  background: var(--board);
  box-shadow: inset 0 0 0 1px var(--board-line);
}
.socket .lamp { font-size: 13px; }
.words { flex: 1; display: flex; flex-direction: column; min-width: 0; line-height: 1.35; }
.words .name { font-weight: 500; }
.detail, .left { color: var(--secondary-text-color); font-size: 0.86em; }
.left { font-variant-numeric: tabular-nums; }
.dismiss {
  flex: none;
  display: grid;
  place-items: center;
  width: 40px;
  height: 40px;
  padding: 0;
  border-radius: 50%;
  color: var(--secondary-text-color);
}
.dismiss ha-icon { display: flex; --mdc-icon-size: 20px; }

@container (max-width: 250px) {
  .left { display: none; }
}
@media (hover: hover) {
  .panel button[aria-disabled="false"]:hover { background: rgb(255 255 255 / 6%); }
  .dismiss:hover { background: color-mix(in srgb, currentColor 14%, transparent); }
}
@media (prefers-reduced-motion: reduce) {
  .peak { transition: none; }
}
@media (forced-colors: active) {
  .panel, .socket { forced-color-adjust: none; }
}
`;
