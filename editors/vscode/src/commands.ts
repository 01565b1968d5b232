import * as path from "node:path";
import * as vscode from "vscode";
import { SymbolKind, type SymbolInformation } from "vscode-languageclient";
import type { Server } from "./server";
import { plain, reasonOf } from "./wording";

interface InstanceItem extends vscode.QuickPickItem {
  range: vscode.Range;
}

export async function goToInstance(server: Server): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const client = await server.running();
  if (!editor || !client) {
    return;
  }
  const picker = vscode.window.createQuickPick<InstanceItem>();
  picker.placeholder = "#id, name, Identification, GlobalId, or a selector such as IfcDoor, storey=Roof";
  let searching: AbortController | undefined;
  const search = async (query: string): Promise<void> => {
    searching?.abort();
    const { signal } = (searching = new AbortController());
    try {
      const found = await server.askAbout<SymbolInformation[]>(editor.document, "ifcls/findInstances", { query }, signal);
      signal.throwIfAborted();
      // A symbol of this kind is no instance. It says that the list is cut, or what is wrong with the selector.
      const isRemark = (symbol: SymbolInformation): boolean => symbol.kind === SymbolKind.Null;
      picker.title = found.find(isRemark)?.name;
      picker.items = found.filter((symbol) => !isRemark(symbol)).map((symbol) => ({
        label: plain(symbol.name),
        description: plain(symbol.containerName ?? ""),
        alwaysShow: true,
        range: client.protocol2CodeConverter.asRange(symbol.location.range),
      }));
    } catch (error) {
      if (!signal.aborted) {
        picker.title = reasonOf(error);
        picker.items = [];
      }
    }
  };
  picker.onDidChangeValue(search);
  picker.onDidAccept(() => {
    const range = (picker.selectedItems[0] ?? picker.activeItems[0])?.range;
    if (range) {
      editor.selection = new vscode.Selection(range.start, range.start);
      editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
      picker.hide();
    }
  });
  picker.onDidHide(() => {
    searching?.abort();
    picker.dispose();
  });
  picker.show();
  await search("");
}

export async function newFile(server: Server): Promise<void> {
  const schema = await vscode.window.showQuickPick(["IFC4", "IFC4X3_ADD2", "IFC2X3"], { placeHolder: "IFC release" });
  const client = schema && (await server.running());
  if (!client) {
    return;
  }
  const place = await freePlace();
  const content = await client.sendRequest<string>("ifcls/newFile", { schema, name: place && path.posix.basename(place.path) });
  if (!place) {
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: "ifc", content }));
    return;
  }
  const editor = await vscode.window.showTextDocument(await vscode.workspace.openTextDocument(place));
  const start = new vscode.Position(0, 0);
  await editor.edit((edit) => {
    edit.insert(start, content);
  });
  editor.selection = new vscode.Selection(start, start);
}

/** Where an unsaved file will be saved. Without a place, VS Code would name it after its first line. */
async function freePlace(): Promise<vscode.Uri | undefined> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
  if (folder?.scheme !== "file") {
    return undefined;
  }
  const saved = (await vscode.workspace.fs.readDirectory(folder)).map(([name]) => name);
  const open = vscode.workspace.textDocuments.map((document) => path.posix.basename(document.uri.path));
  const taken = new Set([...saved, ...open].map((name) => name.toLowerCase()));
  let name = "model.ifc";
  for (let number = 2; taken.has(name); number++) {
    name = `model-${number}.ifc`;
  }
  return vscode.Uri.joinPath(folder, name).with({ scheme: "untitled" });
}
