// Building elements. Strings only ever become text nodes, so no name or message can be taken for markup.

/** Makes an element: `el("p.muted", {onclick}, …children)`. The attributes may be left out. Null and false are skipped. */
export function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, children);
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return node;
}

/** Fills a node only if that changes its text, which leaves focus, selection and screen readers in peace. */
export function refill(node, ...children) {
  const next = el("div", children);
  if (next.textContent === node.textContent) return;
  const scrolled = [...node.querySelectorAll(".scroll")].map((box) => [box.scrollLeft, box.scrollTop]);
  const focused = node.contains(document.activeElement) && document.activeElement;
  const key = focused && ["href", "id"].find((name) => focused.hasAttribute(name));
  fill(node, [...next.childNodes]);
  node.querySelectorAll(".scroll").forEach((box, index) => box.scrollTo(...(scrolled[index] ?? [0, 0])));
  if (key) node.querySelector(`[${key}="${CSS.escape(focused.getAttribute(key))}"]`)?.focus({ preventScroll: true });
}
