import * as vscode from "vscode";
import { goToInstance, newFile } from "./commands";
import { closePreviews, openPreview, previewInFront } from "./preview/panel";
import { RegisterView } from "./register";
import { Server } from "./server";
import { StatusItem } from "./status";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("ifcls");
  const status = new StatusItem();
  const running = (server = new Server(context.extensionPath, log, status));
  const register = new RegisterView(running);
  context.subscriptions.push(
    log,
    status,
    register,
    new vscode.Disposable(closePreviews),
    vscode.commands.registerCommand("ifcls.restart", () => running.restart()),
    vscode.commands.registerCommand("ifcls.showLog", () => {
      log.show();
    }),
    vscode.commands.registerCommand("ifcls.goToInstance", () => goToInstance(running)),
    vscode.commands.registerCommand("ifcls.newFile", () => newFile(running)),
    vscode.commands.registerCommand("ifcls.openPreview", (uri: unknown) => openPreview(context, running, uri)),
    vscode.commands.registerCommand("ifcls.showDocuments", (uri: unknown) => register.show(uri ?? previewInFront())),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("ifcls.path")) {
        await running.restart();
      } else if (change.affectsConfiguration("ifcls")) {
        await running.settingsChanged();
      }
    }),
  );
  await running.restart();
}

export function deactivate(): Promise<void> | undefined {
  return server?.stop();
}
