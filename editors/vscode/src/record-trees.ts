// A record as a tree of what it is made of, in a read-only editor whose ids lead back to the text.

import * as vscode from "vscode";
import { revealRecord } from "./navigation";
import type { Server } from "./server";

const SCHEME = "ifcls-tree";
const REVEAL = "ifcls.tree.reveal";

interface Line {
  text: string;
  id: number | null;
}

export class RecordTrees implements vscode.Disposable {
  /** By the address of the tree's own document. */
  private readonly shown = new Map<string, { model: vscode.Uri; lines: Line[] }>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly listeners: vscode.Disposable[];

  constructor(private readonly server: Server) {
    this.listeners = [
      vscode.Disposable.from(this.changed),
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
        onDidChange: this.changed.event,
        provideTextDocumentContent: (uri) => this.shown.get(uri.toString())?.lines.map((line) => line.text).join("\n"),
      }),
      vscode.languages.registerDocumentLinkProvider({ scheme: SCHEME }, { provideDocumentLinks: (document) => this.links(document.uri) }),
      vscode.commands.registerCommand(REVEAL, (model: string, id: number) => revealRecord(server, vscode.Uri.parse(model), id)),
      vscode.workspace.onDidCloseTextDocument((document) => this.shown.delete(document.uri.toString())),
    ];
  }

  async open(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    if (editor?.document.languageId !== "ifc") {
      throw new Error("put the cursor on a record of an IFC file first");
    }
    const { line, character } = editor.selection.active;
    const lines = await this.server.askAbout<Line[]>(editor.document, "ifcls/tree", { position: { line, character } });
    const model = editor.document.uri;
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/Tree of ${String(lines[0]?.id)}`, query: model.toString() });
    this.shown.set(uri.toString(), { model, lines });
    this.changed.fire(uri);
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside, preview: false });
  }

  private links(uri: vscode.Uri): vscode.DocumentLink[] {
    const tree = this.shown.get(uri.toString());
    return (tree?.lines ?? []).flatMap(({ text, id }, line) => {
      if (id === null) {
        return [];
      }
      const mention = `#${String(id)}`;
      const start = text.indexOf(mention);
      const target = vscode.Uri.from({ scheme: "command", path: REVEAL, query: encodeURIComponent(JSON.stringify([tree?.model.toString(), id])) });
      const link = new vscode.DocumentLink(new vscode.Range(line, start, line, start + mention.length), target);
      link.tooltip = "Go to the record";
      return [link];
    });
  }

  dispose(): void {
    vscode.Disposable.from(...this.listeners).dispose();
  }
}
