import * as vscode from "vscode";
import { counted } from "./wording";

export interface Status {
  uri: string;
  schema: string | null;
  instances: number;
}

/** Shows the schema and the instance count of the IFC file in front. */
export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("ifcls.status", vscode.StatusBarAlignment.Right, 101);
  private readonly byFile = new Map<string, Status>();
  private isRunning = true;
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(() => {
      this.show();
    }),
    vscode.workspace.onDidCloseTextDocument((document) => this.byFile.delete(document.uri.toString())),
  ];

  reset(isRunning: boolean): void {
    this.byFile.clear();
    this.isRunning = isRunning;
    this.show();
  }

  update(status: Status): void {
    this.byFile.set(vscode.Uri.parse(status.uri).toString(), status);
    this.show();
  }

  private show(): void {
    const document = vscode.window.activeTextEditor?.document;
    const status = document && this.byFile.get(document.uri.toString());
    this.item.name = "IFC";
    if (document?.languageId === "ifc" && !this.isRunning) {
      this.item.text = "$(error) ifcls stopped";
      this.item.tooltip = "Restart the IFC language server";
      this.item.command = "ifcls.restart";
      this.item.show();
    } else if (status) {
      const count = counted(status.instances, "instance");
      this.item.text = `${status.schema ?? "No IFC schema"} · ${count}`;
      this.item.tooltip = "Go to an instance";
      this.item.command = "ifcls.goToInstance";
      this.item.show();
    } else {
      this.item.hide();
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }
}
