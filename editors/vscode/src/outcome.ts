import * as vscode from "vscode";
import { reveal } from "./navigation";
import type { EditOutcome } from "./protocol";
import type { Server } from "./server";
import { plain } from "./wording";

/** Asks the server for an edit of one document and applies it, as one step to undo. Throws if it is refused. */
export async function carryOut(server: Server, document: vscode.TextDocument, request: () => Promise<EditOutcome>): Promise<void> {
  const version = document.version;
  const outcome = await vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title: "Editing the model" }, request);
  const converter = (await server.required()).protocol2CodeConverter;
  const edit = await converter.asWorkspaceEdit(outcome.edit);
  // VS Code reports an edit without changes as failed.
  const hasChanges = edit.entries().some(([, changes]) => changes.length > 0);
  if (document.version !== version || (hasChanges && !(await vscode.workspace.applyEdit(edit)))) {
    throw new Error("the text changed meanwhile, so nothing was written");
  }
  if (outcome.reveal) {
    await reveal(document.uri, converter.asPosition(outcome.reveal.start));
  }
  if (outcome.notice) {
    void vscode.window.showInformationMessage(plain(outcome.notice));
  }
}
