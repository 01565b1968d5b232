import * as path from "node:path";
import * as vscode from "vscode";
import { follow, isLarge } from "../follower";
import { chosenDocument, recordAt, reveal, revealRecord } from "../navigation";
import type { Server } from "../server";
import { Mesher, MeshingError } from "./mesher";
import type { FromPage, Notice, Outcome, Owners, Picture, Place, Progress, ToPage } from "./messages";
import { page } from "./page";

const PROGRESS_INTERVAL_MS = 100;

const previews = new Map<vscode.TextDocument, Preview>();

export async function openPreview(context: vscode.ExtensionContext, server: Server, uri: unknown): Promise<void> {
  const document = await chosenDocument(uri ?? previewInFront());
  if (!document) {
    return;
  }
  const open = previews.get(document);
  if (open) {
    open.panel.reveal(undefined, true);
  } else {
    previews.set(document, new Preview(document, server, context.extensionUri));
  }
}

/** The file whose preview has the focus. */
export function previewInFront(): vscode.Uri | undefined {
  return [...previews].find(([, preview]) => preview.panel.active)?.[0].uri;
}

export function closePreviews(): void {
  for (const preview of previews.values()) {
    preview.panel.dispose();
  }
}

/** The 3D view of one document. */
class Preview {
  readonly panel: vscode.WebviewPanel;
  private readonly mesher: Mesher;
  private drawing: AbortController | undefined;
  /** Kept because the page starts afresh when its tab moves to another window. */
  private picture: Picture | undefined;
  /** The first text is drawn however damaged it is, and later ones unless they are worse. */
  private damageShown = Infinity;
  private owners: Owners | undefined;
  private faulty: number[] = [];
  private notices: Notice[] = [];
  private drawnVersion = 0;
  private cursor: vscode.Position | undefined;
  private isClosed = false;

  constructor(
    private readonly document: vscode.TextDocument,
    private readonly server: Server,
    extension: vscode.Uri,
  ) {
    const folder = vscode.Uri.joinPath(extension, "dist", "webview");
    this.mesher = new Mesher(vscode.Uri.joinPath(extension, "dist", "worker.js").fsPath);
    this.cursor = vscode.window.visibleTextEditors.find((editor) => editor.document === document)?.selection.active;
    this.panel = vscode.window.createWebviewPanel(
      "ifcls.preview",
      `Preview ${path.posix.basename(document.uri.path)}`,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, localResourceRoots: [folder], retainContextWhenHidden: true },
    );
    this.panel.webview.html = page(this.panel.webview, folder);

    const listeners = vscode.Disposable.from(
      this.panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message)),
      follow(document, {
        refresh: () => void this.refresh(),
        fallBehind: () => {
          this.showNotices();
        },
      }),
      vscode.window.onDidChangeTextEditorSelection(async ({ textEditor }) => {
        if (textEditor.document === document) {
          this.cursor = textEditor.selection.active;
          await this.highlight();
        }
      }),
      vscode.workspace.onDidCloseTextDocument((closed) => {
        if (closed === document) {
          this.panel.dispose();
        }
      }),
    );
    this.panel.onDidDispose(() => {
      this.isClosed = true;
      previews.delete(document);
      listeners.dispose();
      this.drawing?.abort();
      this.mesher.release();
    });
    void this.refresh();
  }

  private send(message: ToPage): void {
    if (!this.isClosed) {
      void this.panel.webview.postMessage(message);
    }
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.kind) {
      case "ready":
        if (this.picture) {
          this.send({ kind: "picture", picture: this.picture });
        }
        this.send(this.drawing ? { kind: "busy", text: "Reading", fraction: null } : { kind: "idle" });
        return this.showFindings();
      case "reveal":
        return this.reveal(message.place);
      case "refresh":
        return this.refresh();
      case "stop":
        this.drawing?.abort();
    }
  }

  private reveal(place: Place): Promise<void> {
    if ("id" in place) {
      return revealRecord(this.server, this.document, place.id);
    }
    return reveal(this.document, new vscode.Position(place.line - 1, 0));
  }

  private async refresh(): Promise<void> {
    this.drawing?.abort();
    const drawing = (this.drawing = new AbortController());
    this.drawnVersion = this.document.version;
    this.send({ kind: "busy", text: "Reading", fraction: null });
    const result = await this.draw(drawing.signal).catch((error: unknown) => failure(error, drawing.signal));
    if (this.drawing !== drawing) {
      return;
    }
    this.drawing = undefined;
    if ("owners" in result) {
      this.adopt(result);
    } else {
      const kept = this.picture ? " This is the last good picture." : "";
      this.notices = [{ ...result, text: result.text + kept }];
    }
    if (isLarge(this.document)) {
      this.mesher.release();
    }
    this.send({ kind: "idle" });
    await this.showFindings();
  }

  private async draw(signal: AbortSignal): Promise<Outcome> {
    const text = this.document.getText();
    const findings = await this.check(text, signal);
    let lastShown = 0;
    return this.mesher.run({ text, findings, damageAllowed: this.damageShown }, signal, ({ done, total }: Progress) => {
      if (Date.now() - lastShown >= PROGRESS_INTERVAL_MS) {
        lastShown = Date.now();
        this.send({ kind: "busy", text: `Meshing object ${done + 1} of ${total}`, fraction: done / total });
      }
    });
  }

  /** The editor's diagnostics would not do: they are limited in number, and may be those of an older text. */
  private async check(text: string, signal: AbortSignal): Promise<string> {
    const run = async (...options: string[]): Promise<string> => {
      const { stdout } = await this.server.runProgram(["check", "--format", "json", ...options, "-"], text, signal);
      return stdout;
    };
    if (this.document.uri.scheme !== "file") {
      return run();
    }
    // Like the server, this goes on with the default settings if ifcls.toml is wrong.
    return run("--stdin-filename", this.document.uri.fsPath).catch(() => run());
  }

  private adopt(outcome: Outcome): void {
    this.owners = outcome.owners;
    this.faulty = outcome.faulty;
    this.notices = outcome.notices;
    if (outcome.picture) {
      this.picture = outcome.picture;
      // A text with nothing to draw is no picture worth keeping.
      this.damageShown = outcome.picture.objects.length > 0 ? outcome.damage : Infinity;
      this.send({ kind: "picture", picture: outcome.picture });
    }
  }

  private showFindings(): Promise<void> {
    this.send({ kind: "faulty", ids: this.faulty });
    this.showNotices();
    return this.highlight();
  }

  private showNotices(): void {
    const notices = [...this.notices];
    if (this.document.version !== this.drawnVersion && isLarge(this.document)) {
      notices.push({ text: "This file is large, so the picture follows when you save.", canRefresh: true });
    }
    this.send({ kind: "notices", notices });
  }

  private async highlight(): Promise<void> {
    const cursor = this.cursor;
    if (!cursor || !this.owners) {
      return;
    }
    const record = await recordAt(this.server, this.document, cursor);
    if (cursor !== this.cursor) {
      return;
    }
    // In a record of many objects, such as the list of what a storey holds, the reference at the cursor counts.
    const word = this.document.getWordRangeAtPosition(cursor, /#\d+/);
    const reference = word && Number(this.document.getText(word).slice(1));
    this.send({ kind: "highlight", id: this.ownerOf(record) ?? this.ownerOf(reference) ?? null });
  }

  private ownerOf(id: number | undefined): number | undefined {
    return id === undefined ? undefined : this.owners?.owners[this.owners.ids.indexOf(id)];
  }
}

function failure(error: unknown, signal: AbortSignal): Notice {
  const id = error instanceof MeshingError ? error.id : undefined;
  const where = id === undefined ? "" : ` at #${id}`;
  const reason = error instanceof Error ? error.message : String(error);
  const text = signal.aborted ? `Drawing was stopped${where}.` : `Drawing was given up${where}: ${reason}.`;
  return { text, place: id === undefined ? undefined : { id }, canRefresh: true };
}
