import * as vscode from "vscode";
import type { SymbolInformation } from "vscode-languageclient";
import type { Server } from "./server";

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
  picker.placeholder = "#id, name, Identification or GlobalId";
  const search = async (query: string): Promise<void> => {
    const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(editor.document);
    const found = await client.sendRequest<SymbolInformation[] | null>("ifcls/findInstances", { textDocument, query });
    if (query === picker.value) {
      picker.items = (found ?? []).map((symbol) => ({
        // A label would show $(name) from the file as an icon.
        label: symbol.name.replaceAll("$(", "\\$("),
        description: symbol.containerName,
        alwaysShow: true,
        range: client.protocol2CodeConverter.asRange(symbol.location.range),
      }));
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
    picker.dispose();
  });
  picker.show();
  await search("");
}

export async function newFile(server: Server): Promise<void> {
  const schema = await vscode.window.showQuickPick(["IFC4", "IFC4X3_ADD2", "IFC2X3"], { placeHolder: "IFC release" });
  const client = schema && (await server.running());
  if (client) {
    const content = await client.sendRequest<string>("ifcls/newFile", { schema });
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: "ifc", content }));
  }
}
