/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Makes an element. A string child becomes a text node, so text from a trace is never read as markup.
 *
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...Child} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) {
    made.className = className;
  }
  return fill(made, ...children);
}

/**
 * @template {Element} Parent
 * @param {Parent} parent
 * @param {...Child} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
  return parent;
}

/**
 * @param {string} className
 * @param {() => void} action
 * @param {...Child} children
 */
export function button(className, action, ...children) {
  const made = element("button", className, ...children);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

/**
 * Text that is cut short where it does not fit, and whole in its tooltip.
 *
 * @param {string} className
 * @param {string} text
 */
export function clipped(className, text) {
  const made = element("span", `clipped ${className}`, text);
  made.title = text;
  return made;
}

/**
 * A list of terms and values. A row without a value is left out.
 *
 * @param {[Child, Child][]} rows
 */
export function facts(rows) {
  const cells = rows.flatMap(([term, value]) => (value ? [element("dt", "", term), element("dd", "", value)] : []));
  return element("dl", "facts", ...cells);
}

/**
 * A disclosure whose content is made when it is first opened.
 *
 * @param {string} className
 * @param {Child[]} summary
 * @param {() => Node} content
 */
export function disclosure(className, summary, content) {
  const made = element("details", className, element("summary", "", ...summary));
  made.addEventListener("toggle", () => made.append(content()), { once: true });
  return made;
}

/** @param {string} colour the name of a colour in theme.css */
export function swatch(colour) {
  return element("span", `swatch ${colour}`);
}

/** @param {string} id */
export function byId(id) {
  return typedById(id, HTMLElement);
}

/**
 * @template {Element} Type
 * @param {string} id
 * @param {new () => Type} type
 */
export function typedById(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) {
    throw new Error(`the page has no #${id}`);
  }
  return found;
}
