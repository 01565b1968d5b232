import * as vscode from "vscode";
import type { Services } from "../services";
import type { PageState } from "./messages";
import { Preview } from "./panel";

const VIEW_TYPE = "ifcls.preview";

/** The open previews, which VS Code hands back after a reload. */
export class Previews implements vscode.WebviewPanelSerializer<PageState | undefined>, vscode.Disposable {
  private readonly all = new Set<Preview>();
  private readonly registration = vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, this);

  constructor(private readonly services: Services) {}

  open(document: vscode.TextDocument): void {
    const known = [...this.all].find((preview) => preview.file.is(document));
    if (known) {
      known.panel.reveal(undefined, true);
      return;
    }
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, "Preview", beside, { retainContextWhenHidden: true }), document.uri);
  }

  deserializeWebviewPanel(panel: vscode.WebviewPanel, state: PageState | undefined): Promise<void> {
    if (state?.file === undefined) {
      panel.dispose();
    } else {
      this.adopt(panel, vscode.Uri.parse(state.file));
    }
    return Promise.resolve();
  }

  private adopt(panel: vscode.WebviewPanel, uri: vscode.Uri): void {
    const preview = new Preview(panel, uri, this.services);
    this.all.add(preview);
    panel.onDidDispose(() => {
      this.all.delete(preview);
      preview.dispose();
    });
  }

  /** The file whose preview has the focus. */
  inFront(): vscode.Uri | undefined {
    return [...this.all].find((preview) => preview.panel.active)?.file.uri;
  }

  /** The panels stay, or a reload would not find them. */
  dispose(): void {
    this.registration.dispose();
    for (const preview of this.all) {
      preview.dispose();
    }
  }
}
