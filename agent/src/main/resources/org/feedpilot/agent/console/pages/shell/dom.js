// Builds elements and brings them up to date. Strings only ever become text, never markup.
const SVG = new Set(['svg', 'rect', 'line', 'path', 'circle']);
const HANDLERS = ['onclick', 'onchange', 'oninput', 'onsubmit'];
const present = value => value !== null && value !== undefined && value !== false;
const nodes = children =>
  children.flat(Infinity).filter(child => present(child) && child !== '')
    .map(child => (child instanceof Node ? child : new Text(child)));

export function h(tag, attributes, ...children) {
  const element = SVG.has(tag) ? document.createElementNS('http://www.w3.org/2000/svg', tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (HANDLERS.includes(name)) element[name] = value;
    else if (present(value)) element.setAttribute(name, value === true ? '' : value);
  }
  element.append(...nodes(children));
  return element;
}

/** Gives an element these children, changing as little as it can, so that focus and clicks survive. */
export function patch(parent, ...children) {
  const wanted = nodes(children);
  wanted.forEach((node, i) => {
    const old = parent.childNodes[i];
    if (!old) parent.append(node);
    else if (old.nodeName !== node.nodeName || old.dataset?.key !== node.dataset?.key) old.replaceWith(node);
    else if (old instanceof Element) update(old, node);
    else if (old.data !== node.data) old.data = node.data;
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function update(old, node) {
  for (const name of old.getAttributeNames()) if (!node.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of node.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  for (const name of HANDLERS) old[name] = node[name];
  if (old.type === 'checkbox') old.checked = node.checked;
  patch(old, [...node.childNodes]);
}
