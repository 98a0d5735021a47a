// Builds elements without parsing HTML, so that a name can never become markup.

/** `element("p.note", {title: "..."}, child, "text")`. Empty children are left out. */
export function element(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

export function icon(name) {
  return element("ha-icon", { icon: `mdi:${name}`, "aria-hidden": "true" });
}

/** Writes only a change, which keeps screen readers from repeating a live region. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Raises one of the events that Home Assistant's frontend listens for. */
export function fire(node, type, detail) {
  node.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
}
