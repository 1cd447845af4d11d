/** @import {View} from "#page/view.js" */
import { byId, element } from "#page/dom.js";

const COLOURS = /** @type {const} */ ([
  "surface",
  "text",
  "muted",
  "line",
  "accent",
  "highlight",
  "critical",
  "depth",
  "full",
  "empty",
  "lock",
  "delay",
  "blocker",
  "cas",
  "working",
  "lease",
  "latency",
  "pause",
  "shortage",
  "on-bar",
]);

/** @typedef {(typeof COLOURS)[number]} Colour */
/** @typedef {Record<Colour, string>} Palette */

/**
 * Follows the system's light or dark setting until the user picks one.
 *
 * @param {View} view
 */
export function bindTheme(view) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  system.addEventListener("change", () => view.set({ dark: system.matches }));
  byId("theme").addEventListener("click", () => view.set({ dark: !view.state.dark }));
  view.set({ dark: system.matches });
  view.watch(["dark"], () => {
    document.documentElement.style.colorScheme = view.state.dark ? "dark" : "light";
    byId("theme").textContent = view.state.dark ? "Light" : "Dark";
  });
}

/** The colours of theme.css as they are now, for the canvas. */
export function readPalette() {
  const probe = document.body.appendChild(element("span", ""));
  const entries = COLOURS.map((name) => {
    probe.style.color = `var(--${name})`;
    return [name, getComputedStyle(probe).color];
  });
  probe.remove();
  return /** @type {Palette} */ (Object.fromEntries(entries));
}
