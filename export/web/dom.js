// Elements are built, never parsed from text, so a user's words cannot become markup.

/**
 * A function listens for the event of its name. `false` and `undefined` leave an attribute out.
 * @typedef {Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>} Attributes
 */

/**
 * @template {Element} Filled
 * @param {Filled} element
 * @param {Attributes} attributes
 */
export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  const element = setAttributes(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  element.append(...children);
  return setAttributes(element, attributes);
}

/**
 * An element that the page is known to have.
 * @param {string} id
 */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

/**
 * Where the pointer is, in a drawing's own coordinates.
 * @param {SVGSVGElement} drawing
 * @param {MouseEvent} event
 */
export function pointIn(drawing, event) {
  const onScreen = new DOMPoint(event.clientX, event.clientY);
  return onScreen.matrixTransform(drawing.getScreenCTM()?.inverse());
}

/**
 * The largest of 1, 2 or 5 times a power of ten that is at most `size`.
 * @param {number} size
 */
export function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([5, 2].find((step) => step * power <= size) ?? 1);
}

/**
 * Stands an element at a point of a drawing, where it keeps its size on the screen.
 * @template {SVGElement} Pinned
 * @param {Pinned} element
 * @param {Point} point
 */
export function pin(element, [x, y]) {
  element.style.transform = `translate(${x}px, ${y}px) scale(var(--pixel, 1))`;
  return element;
}
