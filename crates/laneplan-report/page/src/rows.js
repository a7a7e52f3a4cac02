// Lists that change from frame to frame. Their elements stay, so a click or the focus survives playing.

import { element, setText } from "./dom.js";

/** @param {HTMLElement} list @param {number} count @param {() => Element} make */
function resize(list, count, make) {
  while (list.children.length > count) list.lastElementChild?.remove();
  while (list.children.length < count) list.append(make());
}

/** @param {HTMLElement} list @param {Row[]} rows */
export function showRows(list, rows) {
  const shown = rows.length > 0 ? rows : [{ title: "", detail: "None", colour: "transparent" }];
  resize(list, shown.length, () => {
    const button = element("button");
    button.append("", element("span"));
    return button;
  });
  for (const [index, { title, detail = "", colour = "#9ca3af", isCurrent = false, onClick }] of shown.entries()) {
    const button = /** @type {HTMLButtonElement} */ (list.children[index]);
    setText(button.childNodes[0], title);
    setText(button.childNodes[1], detail);
    button.style.borderColor = colour;
    button.classList.toggle("current", isCurrent);
    button.disabled = !onClick;
    button.onclick = onClick ?? null;
  }
}

/** @param {HTMLElement} list @param {string[][]} facts Each a name and a value. */
export function showFacts(list, facts) {
  resize(list, 2 * facts.length, () => element(list.children.length % 2 ? "dd" : "dt"));
  for (const [index, text] of facts.flat().entries()) setText(list.children[index], text);
}
