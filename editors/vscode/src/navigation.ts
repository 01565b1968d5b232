// Between places in the text and ids. The server answers, since it can read a record that is half typed.

import * as vscode from "vscode";
import { SelectionRangeRequest, type SymbolInformation } from "vscode-languageclient";
import type { Server } from "./server";

/** Enough to hold the id at the start of a record. */
const ID_LENGTH = 24;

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

/** The id of the record around a position. */
export async function recordAt(server: Server, document: vscode.TextDocument, position: vscode.Position): Promise<number | undefined> {
  const client = await server.runningQuietly();
  if (!client) {
    return undefined;
  }
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
  const positions = [client.code2ProtocolConverter.asPosition(position)];
  const answer = await client.sendRequest(SelectionRangeRequest.type, { textDocument, positions }).catch(() => null);
  // The widest range is the file, and the one inside it is the record.
  let record = answer?.[0];
  while (record?.parent?.parent) {
    record = record.parent;
  }
  if (!record?.parent) {
    return undefined;
  }
  const start = client.protocol2CodeConverter.asPosition(record.range.start);
  const id = /^#(\d+)/.exec(document.getText(new vscode.Range(start, start.translate(0, ID_LENGTH))))?.[1];
  return id === undefined ? undefined : Number(id);
}

export async function revealRecord(server: Server, document: vscode.TextDocument, id: number): Promise<void> {
  const client = await server.running();
  if (!client) {
    return;
  }
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
  const found = await client.sendRequest<SymbolInformation[] | null>("ifcls/findInstances", { textDocument, query: `#${id}` });
  const start = found?.[0]?.location.range.start;
  if (start) {
    await reveal(document, client.protocol2CodeConverter.asPosition(start));
  } else {
    void vscode.window.showInformationMessage(`#${id} was not found in the text.`);
  }
}

/** Puts the cursor there, in the editor group that already has the file. */
export async function reveal(document: vscode.TextDocument, position: vscode.Position): Promise<void> {
  const isItsTab = ({ input }: vscode.Tab): boolean => input instanceof vscode.TabInputText && input.uri.toString() === document.uri.toString();
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs).filter(isItsTab);
  const tab = tabs.find((it) => it.isActive) ?? tabs[0];
  const viewColumn = tab?.group.viewColumn ?? vscode.ViewColumn.One;
  await vscode.window.showTextDocument(document, { viewColumn, selection: new vscode.Range(position, position) });
}
