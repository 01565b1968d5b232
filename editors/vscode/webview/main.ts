// The preview's page: it shows what the extension sends, and tells it what was clicked.

import { Color, Vector3 } from "three";
import type { FromPage, Picture, ToPage } from "../src/preview/messages";
import { Model, type Look, type Palette } from "./model";
import { element, showBusy, showCaption, showIdle, showNotices, showStoreys } from "./overlay";
import { Stage } from "./stage";

const vscode = acquireVsCodeApi();

function send(message: FromPage): void {
  vscode.postMessage(message);
}

function palette(): Palette {
  const style = getComputedStyle(document.body);
  const colour = (name: string): Color => new Color(style.getPropertyValue(name).trim());
  return { highlight: colour("--highlight"), error: colour("--error"), edges: colour("--edges") };
}

class Viewer {
  private model: Model | undefined;
  private readonly look: Look = { palette: palette(), hiddenStoreys: new Set(), faulty: new Set(), showsErrors: true, highlighted: null };
  /** Only the first picture moves the camera. */
  private isFitDue = true;

  constructor(private readonly stage: Stage) {
    stage.onClick((ray) => {
      const object = this.model?.pick(ray);
      if (object) {
        send({ kind: "reveal", place: { id: object.id } });
      }
    });
    const tint = element("tint", HTMLInputElement);
    tint.addEventListener("change", () => {
      this.look.showsErrors = tint.checked;
      this.paint();
    });
  }

  receive(message: ToPage): void {
    switch (message.kind) {
      case "picture":
        this.show(message.picture);
        break;
      case "faulty":
        this.look.faulty = new Set(message.ids);
        this.paint();
        break;
      case "highlight":
        if (message.id !== this.look.highlighted) {
          this.look.highlighted = message.id;
          this.paint();
        }
        break;
      case "notices":
        showNotices(message.notices, send);
        break;
      case "busy":
        showBusy(message.text, message.fraction);
        break;
      case "idle":
        showIdle();
    }
  }

  private show(picture: Picture): void {
    this.model?.dispose();
    this.model = new Model(picture);
    this.stage.scene.add(this.model.root);
    this.model.boxAround(picture.objects).getBoundingSphere(this.stage.bounds);
    showStoreys(picture.storeys, this.look.hiddenStoreys, () => {
      this.paint();
    });
    this.paint();
    this.fitOnce();
  }

  private paint(): void {
    this.model?.paint(this.look);
    this.stage.redraw();
    const visible = this.model?.visibleObjects(this.look) ?? [];
    element("errors", HTMLElement).hidden = !visible.some((object) => this.look.faulty.has(object.id));
    const caption = this.caption();
    showCaption(caption);
    element("focus", HTMLButtonElement).disabled = caption === "";
  }

  private caption(): string {
    const objects = this.model?.objectsOf(this.look.highlighted) ?? [];
    const [first] = objects;
    if (!this.model || !first) {
      return "";
    }
    const id = this.look.highlighted ?? first.id;
    const what = first.id === id ? first.label : `#${id}, ${objects.length} ${objects.length === 1 ? "object" : "objects"}`;
    const { x: east, y: up, z: north } = this.model.boxAround(objects).getSize(new Vector3());
    const size = [east, north, up].map((length) => length.toFixed(2)).join(" × ");
    return `${what} · ${size} m${this.look.faulty.has(id) ? " · has errors" : ""}`;
  }

  fitOnce(): void {
    if (this.isFitDue && this.stage.hasRoom && !this.stage.bounds.isEmpty()) {
      this.isFitDue = false;
      this.fit();
    }
  }

  fit(): void {
    if (this.model) {
      const box = this.model.boxAround(this.model.visibleObjects(this.look));
      this.stage.fit(box.isEmpty() ? this.stage.bounds.getBoundingBox(box) : box);
    }
  }

  focus(): void {
    if (this.model) {
      this.stage.fit(this.model.boxAround(this.model.objectsOf(this.look.highlighted)));
    }
  }

  changeTheme(): void {
    this.look.palette = palette();
    this.paint();
  }
}

function start(viewer: Viewer): void {
  const shortcuts = [
    { key: "f", button: element("fit", HTMLButtonElement), action: viewer.fit.bind(viewer) },
    { key: "z", button: element("focus", HTMLButtonElement), action: viewer.focus.bind(viewer) },
  ];
  for (const { key, button, action } of shortcuts) {
    button.addEventListener("click", action);
    window.addEventListener("keydown", (event) => {
      if (event.key === key && !event.ctrlKey && !event.metaKey && !event.altKey) {
        action();
      }
    });
  }
  element("stop", HTMLButtonElement).addEventListener("click", () => {
    send({ kind: "stop" });
  });
  // A page that was hidden when the first picture came had no size to fit it to.
  window.addEventListener("resize", viewer.fitOnce.bind(viewer));
  window.addEventListener("message", (event: MessageEvent<ToPage>) => {
    viewer.receive(event.data);
  });
  new MutationObserver(viewer.changeTheme.bind(viewer)).observe(document.body, { attributeFilter: ["class"] });
  send({ kind: "ready" });
}

let stage: Stage | undefined;
try {
  stage = new Stage(element("canvas", HTMLCanvasElement));
} catch {
  showNotices([{ text: "The preview needs WebGL 2, which this window does not have. Is hardware acceleration turned off?" }], send);
  send({ kind: "stop" });
}
if (stage) {
  start(new Viewer(stage));
}
