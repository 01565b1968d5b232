// The text and buttons over the picture. Words from the model only ever go into `textContent` and `title`.

import type { FromPage, Notice, Storey } from "../src/preview/messages";
import type { Mark } from "./model";

export function element<Kind extends Element>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`The page has no ${id}`);
  }
  return found;
}

function create<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, text = ""): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  created.textContent = text;
  return created;
}

export function showStoreys(storeys: Storey[], hidden: Set<string>, onChange: () => void): void {
  const rows = storeys.map(({ key, name }) => {
    const box = create("input");
    box.type = "checkbox";
    box.checked = !hidden.has(key);
    box.addEventListener("change", () => {
      if (box.checked) {
        hidden.delete(key);
      } else {
        hidden.add(key);
      }
      onChange();
    });
    const row = create("label");
    row.title = name;
    row.append(box, create("span", name));
    return row;
  });
  element("storey-list", HTMLElement).replaceChildren(...rows);
  element("storeys", HTMLElement).hidden = rows.length === 0;
}

export function showLegend(marks: Set<Mark>): void {
  for (const mark of ["selected", "added", "changed", "removed"] as const) {
    element(mark, HTMLElement).hidden = !marks.has(mark);
  }
  element("legend", HTMLElement).hidden = marks.size === 0;
}

export function showCaption(text: string): void {
  const caption = element("caption", HTMLElement);
  caption.textContent = text;
  caption.hidden = text === "";
}

export function showNotices(notices: Notice[], send: (message: FromPage) => void): void {
  const button = (text: string, message: FromPage): HTMLElement => {
    const created = create("button", text);
    created.addEventListener("click", () => {
      send(message);
    });
    return created;
  };
  const rows = notices.map(({ text, place, canRefresh }) => {
    const row = create("div");
    row.append(create("span", text));
    if (place) {
      row.append(button("id" in place ? `Go to #${place.id}` : `Go to line ${place.line}`, { kind: "reveal", place }));
    }
    if (canRefresh) {
      row.append(button("Refresh", { kind: "refresh" }));
    }
    return row;
  });
  element("notices", HTMLElement).replaceChildren(...rows);
}

/** Without a fraction, the bar only shows that work goes on. */
export function showBusy(text: string, fraction: number | null): void {
  const bar = element("progress", HTMLProgressElement);
  if (fraction === null) {
    bar.removeAttribute("value");
  } else {
    bar.value = fraction;
  }
  element("busy-text", HTMLElement).textContent = text;
  element("busy", HTMLElement).hidden = false;
}

export function showIdle(): void {
  element("busy", HTMLElement).hidden = true;
}
