// Builds elements. Strings become text nodes, so nothing that a user pastes is ever read as markup.
type Child = Node | string;

function filled<Made extends Element>(element: Made, attributes: object, children: Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
}

export function html(tag: keyof HTMLElementTagNameMap, attributes: object, children: Child[] = []): HTMLElement {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: object, children: Child[] = []): SVGElement {
  return filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function button(attributes: object, label: Child[], onClick: () => void): HTMLElement {
  const element = html('button', { type: 'button', ...attributes }, label);
  element.addEventListener('click', onClick);
  return element;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

/** A message, with what it quotes in backticks set as code. */
export function prose(message: string): Child[] {
  return message.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? html('code', {}, [part]) : part));
}
