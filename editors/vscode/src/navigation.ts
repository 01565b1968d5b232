// Between places in the text and ids. The server answers, since it can read a record that is half typed.

import * as vscode from "vscode";
import { SelectionRangeRequest, SymbolKind, type SelectionRange, type SymbolInformation } from "vscode-languageclient";
import type { Server } from "./server";
import { editorOf, isCompared, tabsOf } from "./tabs";
import { plain, reasonOf } from "./wording";

/** Enough to hold the id at the start of a record. */
const ID_LENGTH = 24;

export interface Manner {
  /** Keys go on to reach the view that was clicked, so that they cannot end up in the model. */
  preserveFocus?: boolean;
  /** An editor group whose content must stay in view. */
  avoid?: vscode.ViewColumn;
}

/** The IFC file in front, or nothing after telling the user. A button in an editor's title names its file. */
export async function chosenDocument(uri: unknown): Promise<vscode.TextDocument | undefined> {
  const tab = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  const inFront = vscode.window.activeTextEditor?.document.uri ?? (tab instanceof vscode.TabInputText ? tab.uri : undefined);
  const chosen = uri instanceof vscode.Uri ? uri : inFront;
  try {
    const document = chosen && (await vscode.workspace.openTextDocument(chosen));
    if (document?.languageId === "ifc") {
      return document;
    }
    void vscode.window.showInformationMessage("Open an IFC file first.");
  } catch (error) {
    void vscode.window.showErrorMessage(`This file cannot be shown. VS Code gives extensions no file above 50 MB. (${String(error)})`);
  }
  return undefined;
}

/** The id of the record around a position, else of the one before it on its line, else of the line's first. */
export async function recordAt(server: Server, document: vscode.TextDocument, position: vscode.Position): Promise<number | undefined> {
  const client = await server.runningQuietly();
  if (!client) {
    return undefined;
  }
  const line = document.lineAt(document.validatePosition(position));
  const columns = [position.character, line.text.lastIndexOf(";", position.character), line.firstNonWhitespaceCharacterIndex];
  const positions = columns.filter((column) => column >= 0).map((character) => ({ line: line.lineNumber, character }));
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
  const answers = await client.sendRequest(SelectionRangeRequest.type, { textDocument, positions }).catch(() => null);
  return answers?.map((innermost) => idAround(document, innermost)).find((id) => id !== undefined);
}

function idAround(document: vscode.TextDocument, innermost: SelectionRange): number | undefined {
  // The widest range is the file, and the one inside it is the record.
  let record = innermost;
  while (record.parent?.parent) {
    record = record.parent;
  }
  if (!record.parent) {
    return undefined;
  }
  const start = new vscode.Position(record.range.start.line, record.range.start.character);
  const id = /^#(\d+)/.exec(document.getText(new vscode.Range(start, start.translate(0, ID_LENGTH))))?.[1];
  return id === undefined ? undefined : Number(id);
}

export async function revealRecord(server: Server, uri: vscode.Uri, id: number, manner: Manner = {}): Promise<void> {
  try {
    const document = await vscode.workspace.openTextDocument(uri);
    const found = await server.askAbout<SymbolInformation[]>(document, "ifcls/findInstances", { query: `#${id}` });
    const start = found.find((symbol) => symbol.kind !== SymbolKind.Null)?.location.range.start;
    if (start) {
      await reveal(uri, new vscode.Position(start.line, start.character), manner);
    } else {
      void vscode.window.showInformationMessage(`#${id} was not found in the text.`);
    }
  } catch (error) {
    void vscode.window.showErrorMessage(plain(`#${id} cannot be shown: ${reasonOf(error)}.`));
  }
}

/** Puts the cursor there, in the editor that already has the file. */
export async function reveal(uri: vscode.Uri, position: vscode.Position, { preserveFocus, avoid }: Manner = {}): Promise<void> {
  const selection = new vscode.Selection(position, position);
  const editor = editorOf(uri);
  // Showing the document would cover the diff with an editor of its own.
  if (editor && isCompared(uri)) {
    editor.selection = selection;
    editor.revealRange(selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    return;
  }
  const { One, Two } = vscode.ViewColumn;
  const columns = [editor?.viewColumn, ...tabsOf(uri).map((tab) => tab.group.viewColumn), One, Two];
  const viewColumn = columns.find((column) => column !== undefined && column !== avoid);
  await vscode.window.showTextDocument(uri, { viewColumn, selection, preserveFocus });
}
