// The preview's page: it shows what the extension sends, and tells it what was clicked.

import { Box3, Color, Vector3, type Raycaster } from "three";
import type { FromPage, Marked, PageState, Picture, ToPage } from "../src/preview/messages";
import { Model, type Look, type Mark, type Palette } from "./model";
import { element, showBusy, showCaption, showIdle, showLegend, showNotices, showStoreys } from "./overlay";
import { Stage } from "./stage";

const vscode = acquireVsCodeApi<PageState>();

/** In metres. Less growth than this is rounding. */
const GROWTH_SLACK = 0.01;

function remember(change: PageState): void {
  vscode.setState({ ...vscode.getState(), ...change });
}

function send(message: FromPage): void {
  vscode.postMessage(message);
}

function palette(): Palette {
  const style = getComputedStyle(document.body);
  const colour = (name: string): Color => new Color(style.getPropertyValue(name).trim());
  const marks = { selected: colour("--selected"), added: colour("--added"), changed: colour("--changed"), removed: colour("--removed") };
  return { highlight: colour("--highlight"), error: colour("--error"), edges: colour("--edges"), ...marks };
}

class Viewer {
  private model: Model | undefined;
  private ghosts: Model | undefined;
  private readonly look: Look = {
    palette: palette(),
    hiddenStoreys: new Set(vscode.getState()?.hiddenStoreys),
    faulty: new Set(),
    showsErrors: true,
    highlighted: null,
    marks: new Map(),
    showsMarks: true,
  };
  /** The first picture moves the camera, except after a reload. So does one that has grown out of view. */
  private isFitDue = true;
  /** Around the last picture that had anything in it. */
  private lastBox: Box3 | undefined;

  constructor(private readonly stage: Stage) {
    const viewpoint = vscode.getState()?.viewpoint;
    if (viewpoint) {
      stage.moveTo(viewpoint);
      this.isFitDue = false;
    }
    stage.onMove((moved) => {
      remember({ viewpoint: moved });
    });
    stage.onClick(this.pick.bind(this));
    const switches = [["tint", "showsErrors"], ["colour", "showsMarks"]] as const;
    for (const [id, setting] of switches) {
      const box = element(id, HTMLInputElement);
      box.addEventListener("change", () => {
        this.look[setting] = box.checked;
        this.paint();
      });
    }
  }

  private pick(ray: Raycaster): void {
    const [object, ghost] = [this.model?.pick(ray), this.ghosts?.pick(ray)];
    if (ghost && ghost.distance < (object?.distance ?? Infinity)) {
      send({ kind: "pickedGhost", id: ghost.id });
    } else if (object) {
      send({ kind: "picked", id: object.id });
    }
  }

  receive(message: ToPage): void {
    switch (message.kind) {
      case "picture":
        this.show(message.picture);
        break;
      case "ghosts":
        this.showGhosts(message.picture);
        break;
      case "marks":
        this.mark(message.marked);
        break;
      case "file":
        remember({ file: message.uri });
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
    this.model.mark(this.look.marks);
    this.stage.scene.add(this.model.root);
    showStoreys(picture.storeys, this.look.hiddenStoreys, () => {
      remember({ hiddenStoreys: [...this.look.hiddenStoreys] });
      this.paint();
    });
    const box = this.model.boxAround(this.model.visibleObjects(this.look));
    if (!box.isEmpty()) {
      const hasGrown = this.lastBox?.containsBox(box) === false;
      this.isFitDue ||= hasGrown && !this.stage.shows(box);
      this.lastBox = this.model.boxAround(picture.objects.filter((object) => !object.isVoid)).expandByScalar(GROWTH_SLACK);
    }
    this.measure();
  }

  private showGhosts(picture: Picture | null): void {
    this.ghosts?.dispose();
    this.ghosts = picture ? new Model(picture, true) : undefined;
    if (this.ghosts) {
      this.ghosts.mark(this.look.marks);
      this.stage.scene.add(this.ghosts.root);
    }
    this.measure();
  }

  private measure(): void {
    const box = new Box3();
    for (const model of this.models()) {
      box.union(model.boxAround(model.picture.objects));
    }
    box.getBoundingSphere(this.stage.bounds);
    this.paint();
    this.fitOnce();
  }

  private models(): Model[] {
    return [this.model, this.ghosts].filter((model) => model !== undefined);
  }

  private mark(marked: Marked): void {
    // Of two marks on one object, the later wins.
    const kinds = ["changed", "added", "selected"] as const;
    this.look.marks = new Map(kinds.flatMap((kind) => marked[kind].map((id): [number, Mark] => [id, kind])));
    this.model?.mark(this.look.marks);
    this.paint();
  }

  private paint(): void {
    const marks = new Set(this.models().flatMap((model) => [...model.marksInUse()]));
    showLegend(marks);
    for (const model of this.models()) {
      model.paint(this.look, this.look.showsMarks && marks.size > 0);
    }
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
    if (this.isFitDue && this.model && this.stage.hasRoom && !this.stage.bounds.isEmpty()) {
      this.isFitDue = false;
      this.fit();
    }
  }

  fit(): void {
    if (this.model) {
      const box = this.model.boxAround(this.model.visibleObjects(this.look));
      if (this.ghosts && this.look.showsMarks) {
        box.union(this.ghosts.boxAround(this.ghosts.visibleObjects(this.look)));
      }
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
      if (event.key.toLowerCase() === key && !event.ctrlKey && !event.metaKey && !event.altKey) {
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
