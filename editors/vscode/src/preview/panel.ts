import * as vscode from "vscode";
import { FollowedFile, isLarge } from "../followed-file";
import { recordAt, reveal, revealRecord } from "../navigation";
import type { Services } from "../services";
import { editorOf, fileName, isReadOnly, isSame } from "../tabs";
import { reasonOf } from "../wording";
import { Ghosts } from "./ghosts";
import { Mesher, MeshingError } from "./mesher";
import type { FromPage, Notice, Outcome, Owners, Picture, Place, Progress, Scene, ToPage } from "./messages";
import { page } from "./page";

const PROGRESS_INTERVAL_MS = 100;
const SETTINGS_FILES = "**/{*.ids,*.IDS,ifcls.toml}";

type Drawing = Outcome & { scene: Scene };

/** The 3D view of one file. */
export class Preview implements vscode.Disposable {
  readonly file: FollowedFile;
  private readonly mesher: Mesher;
  private readonly ghosts: Ghosts;
  private readonly listeners: vscode.Disposable;
  private drawing: AbortController | undefined;
  private rechecking: AbortController | undefined;
  /** Kept because the page starts afresh when its tab moves to another window. */
  private picture: Picture | undefined;
  /** The first text is drawn however damaged it is, and later ones unless they are worse. */
  private damageShown = Infinity;
  private owners: Owners | undefined;
  private faulty: number[] = [];
  private notices: Notice[] = [];
  /** What was last given to the worker. */
  private drawn: { document: vscode.TextDocument; version: number; verdict?: string } | undefined;
  private cursor: vscode.Position | undefined;
  private isClosed = false;

  constructor(
    readonly panel: vscode.WebviewPanel,
    uri: vscode.Uri,
    private readonly services: Services,
  ) {
    const dist = vscode.Uri.joinPath(services.context.extensionUri, "dist");
    const workerScript = vscode.Uri.joinPath(dist, "worker.js").fsPath;
    this.mesher = new Mesher(workerScript);
    this.ghosts = new Ghosts(services.server, workerScript, this.showGhosts.bind(this));
    this.file = new FollowedFile(uri, {
      refresh: () => void this.refresh(),
      fallBehind: this.showNotices.bind(this),
      discarded: () => void panel.dispose(),
    });
    this.cursor = editorOf(uri)?.selection.active;
    const folder = vscode.Uri.joinPath(dist, "webview");
    panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [folder] };
    panel.webview.html = page(panel.webview, folder);

    const settings = vscode.workspace.createFileSystemWatcher(SETTINGS_FILES);
    this.listeners = vscode.Disposable.from(
      panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.followCursor(textEditor)),
      vscode.window.onDidChangeActiveTextEditor((editor) => editor && this.followCursor(editor)),
      services.marks.onDidChange(this.showMarks.bind(this)),
      // The server knows all that an open file's findings depend on. For a closed one there is only the workspace.
      vscode.languages.onDidChangeDiagnostics(({ uris }) => uris.some((it) => isSame(it, this.file.uri)) && this.recheck()),
      settings,
      ...[settings.onDidCreate, settings.onDidChange, settings.onDidDelete].map((on) => on(() => this.file.documentIfOpen ?? this.refresh())),
    );
    void this.refresh();
  }

  private send(message: ToPage): void {
    if (!this.isClosed) {
      void this.panel.webview.postMessage(message);
    }
  }

  private async receive(message: FromPage): Promise<void> {
    const manner = { avoid: this.panel.viewColumn, preserveFocus: true };
    switch (message.kind) {
      case "ready":
        this.showName();
        if (this.picture) {
          this.send({ kind: "picture", picture: this.picture });
        }
        this.send(this.drawing ? { kind: "busy", text: "Reading", fraction: null } : { kind: "idle" });
        this.showGhosts();
        return this.showFindings();
      case "picked":
        await revealRecord(this.services.server, this.file.uri, message.id, manner);
        // An editor that has only now been opened reports no move of its cursor.
        return this.followCursor(editorOf(this.file.uri));
      case "pickedGhost":
        return this.ghosts.source && revealRecord(this.services.server, this.ghosts.source.uri, message.id, manner);
      case "reveal":
        return this.reveal(message.place);
      case "refresh":
        return this.refresh();
      case "stop":
        this.drawing?.abort();
    }
  }

  /** This leads to something to mend, so the text takes the focus. */
  private reveal(place: Place): Promise<void> {
    const manner = { avoid: this.panel.viewColumn };
    if ("id" in place) {
      return revealRecord(this.services.server, this.file.uri, place.id, manner);
    }
    return reveal(this.file.uri, new vscode.Position(place.line - 1, 0), manner);
  }

  private async refresh(): Promise<void> {
    this.drawing?.abort();
    this.rechecking?.abort();
    const drawing = (this.drawing = new AbortController());
    this.showName();
    this.send({ kind: "busy", text: "Reading", fraction: null });
    const result = await this.draw(drawing.signal).catch((error: unknown) => failure(error, drawing.signal));
    if (this.drawing !== drawing) {
      return;
    }
    this.drawing = undefined;
    if ("scene" in result) {
      this.adopt(result);
    } else {
      const kept = this.picture ? " This is the last good picture." : "";
      this.notices = [{ ...result, text: result.text + kept }];
    }
    if (this.drawn && isLarge(this.drawn.document)) {
      this.mesher.release();
    }
    this.send({ kind: "idle" });
    await this.showFindings();
  }

  private async draw(signal: AbortSignal): Promise<Drawing> {
    const document = await this.file.open();
    signal.throwIfAborted();
    const { version } = document;
    this.drawn = { document, version };
    const scene = await this.sceneOf(document, signal);
    this.drawn = { document, version, verdict: verdictOf(scene) };
    let lastShown = 0;
    const outcome = await this.mesher.run({ scene, damageAllowed: this.damageShown }, signal, ({ done, total }: Progress) => {
      if (Date.now() - lastShown >= PROGRESS_INTERVAL_MS) {
        lastShown = Date.now();
        this.send({ kind: "busy", text: `Meshing object ${done + 1} of ${total}`, fraction: done / total });
      }
    });
    return { scene, ...outcome };
  }

  private sceneOf(document: vscode.TextDocument, signal: AbortSignal): Promise<Scene> {
    return this.services.server.askAbout(document, "ifcls/scene", {}, signal);
  }

  /** The same text has other findings after a change to an IDS file or to the settings. */
  private async recheck(): Promise<void> {
    const drawn = this.drawn;
    if (drawn?.verdict === undefined || drawn.document.version !== drawn.version || drawn.document.isClosed) {
      return;
    }
    this.rechecking?.abort();
    const { signal } = (this.rechecking = new AbortController());
    const verdict = await this.sceneOf(drawn.document, signal).then(verdictOf, () => drawn.verdict);
    if (!signal.aborted && verdict !== drawn.verdict) {
      await this.refresh();
    }
  }

  private adopt({ scene, ...outcome }: Drawing): void {
    this.owners = scene.owners;
    this.faulty = scene.faulty;
    this.notices = outcome.notices;
    if (outcome.picture) {
      this.picture = outcome.picture;
      // A text with nothing to draw is no picture worth keeping.
      this.damageShown = outcome.picture.objects.length > 0 ? scene.faults.length : Infinity;
      this.send({ kind: "picture", picture: outcome.picture });
    }
  }

  private showName(): void {
    const { uri } = this.file;
    this.panel.title = `Preview ${fileName(uri)}${isReadOnly(uri) ? " (read-only)" : ""}`;
    this.send({ kind: "file", uri: uri.toString() });
  }

  private showFindings(): Promise<void> {
    this.send({ kind: "faulty", ids: this.faulty });
    this.showMarks();
    this.showNotices();
    return this.highlight();
  }

  private showMarks(): void {
    const { selected = [], added = [], changed = [], removed } = this.services.marks.of(this.file.uri);
    this.send({ kind: "marks", marked: { selected, added, changed } });
    void this.ghosts.show(removed, this.file.uri);
  }

  private showGhosts(): void {
    this.send({ kind: "ghosts", picture: this.ghosts.picture ?? null });
    this.showNotices();
  }

  private showNotices(): void {
    const notices = [...this.notices, ...this.ghosts.notices];
    const document = this.file.documentIfOpen;
    const isDrawn = document === this.drawn?.document && document?.version === this.drawn?.version;
    if (document?.isDirty && !isDrawn && isLarge(document)) {
      notices.push({ text: "This file is large, so the picture follows when you save.", canRefresh: true });
    }
    this.send({ kind: "notices", notices });
  }

  private async followCursor(editor: vscode.TextEditor | undefined): Promise<void> {
    // An edit moves the cursors of the file's other editors too.
    if (editor && this.file.is(editor.document) && (editor === vscode.window.activeTextEditor || !this.isFileInFront())) {
      this.cursor = editor.selection.active;
      await this.highlight();
    }
  }

  private isFileInFront(): boolean {
    const inFront = vscode.window.activeTextEditor;
    return inFront !== undefined && this.file.is(inFront.document);
  }

  private async highlight(): Promise<void> {
    const cursor = this.cursor;
    const document = this.file.documentIfOpen;
    if (!cursor || !document || !this.owners) {
      return;
    }
    const record = await recordAt(this.services.server, document, cursor);
    if (cursor !== this.cursor) {
      return;
    }
    // In a record of many objects, such as the list of what a storey holds, the reference at the cursor counts.
    const word = document.getWordRangeAtPosition(cursor, /#\d+/);
    const reference = word && Number(document.getText(word).slice(1));
    this.send({ kind: "highlight", id: this.ownerOf(record) ?? this.ownerOf(reference) ?? null });
  }

  private ownerOf(id: number | undefined): number | undefined {
    return id === undefined ? undefined : this.owners?.owners[this.owners.ids.indexOf(id)];
  }

  dispose(): void {
    this.isClosed = true;
    this.listeners.dispose();
    this.file.dispose();
    this.drawing?.abort();
    this.rechecking?.abort();
    this.ghosts.stop();
    this.mesher.release();
  }
}

/** All that the findings decide of a picture. */
function verdictOf({ faults, faulty }: Scene): string {
  return JSON.stringify([faults, faulty]);
}

function failure(error: unknown, signal: AbortSignal): Notice {
  const id = error instanceof MeshingError ? error.id : undefined;
  const where = id === undefined ? "" : ` at #${id}`;
  const text = signal.aborted ? `Drawing was stopped${where}.` : `Drawing was given up${where}: ${reasonOf(error)}.`;
  return { text, place: id === undefined ? undefined : { id }, canRefresh: true };
}
