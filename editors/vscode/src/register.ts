// The tree of a model's documents, libraries and classifications, from `ifcls list`.

import * as path from "node:path";
import * as vscode from "vscode";
import { follow } from "./follower";
import { chosenDocument, revealRecord } from "./navigation";
import { group, REGISTERS, type Entry, type Row } from "./register-entries";
import type { Server } from "./server";

const VIEW = "ifcls.register";
const REVEAL = "ifcls.revealRecord";

/** Shows the register of the IFC file that was last in front. */
export class RegisterView implements vscode.TreeDataProvider<Entry>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view = vscode.window.createTreeView(VIEW, { treeDataProvider: this, showCollapseAll: true });
  private readonly listeners: vscode.Disposable;
  private document: vscode.TextDocument | undefined;
  private following: vscode.Disposable | undefined;
  private listing: AbortController | undefined;
  private groups: Entry[] = [];

  constructor(private readonly server: Server) {
    this.listeners = vscode.Disposable.from(
      vscode.commands.registerCommand(REVEAL, (id: number) => this.document && revealRecord(server, this.document, id)),
      this.view.onDidChangeVisibility(() => this.refresh()),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor?.document.languageId === "ifc" && editor.document !== this.document) {
          this.turnTo(editor.document);
        }
      }),
      vscode.workspace.onDidCloseTextDocument((closed) => {
        if (closed === this.document) {
          this.turnTo(undefined);
        }
      }),
    );
  }

  async show(uri: unknown): Promise<void> {
    const document = await chosenDocument(uri);
    if (document) {
      this.turnTo(document);
      await vscode.commands.executeCommand("setContext", "ifcls.showsRegister", true);
      await vscode.commands.executeCommand(`${VIEW}.focus`);
    }
  }

  private turnTo(document: vscode.TextDocument | undefined): void {
    this.document = document;
    this.following?.dispose();
    this.following = document && follow(document, {
      refresh: () => void this.refresh(),
      fallBehind: () => {
        this.view.message = "This file is large, so the list follows when you save.";
      },
    });
    // The rows of another file would lead to the wrong records.
    this.display([], document ? undefined : "Open an IFC file to see its documents.");
    void this.refresh();
  }

  private async refresh(): Promise<void> {
    this.listing?.abort();
    if (!this.document || !this.view.visible) {
      return;
    }
    const { signal } = (this.listing = new AbortController());
    const text = this.document.getText();
    const file = path.posix.basename(this.document.uri.path);
    const groups: Entry[] = [];
    const remarks: string[] = [];
    try {
      for (const register of REGISTERS) {
        const { stdout, remark } = await this.server.runProgram(["list", register.name, "--format", "json", "-"], text, signal);
        const rows = JSON.parse(stdout) as Row[];
        if (rows.length > 0) {
          groups.push(group(register, rows, file));
        }
        if (remark) {
          remarks.push(`${register.title}: ${remark}.`);
        }
      }
      if (groups.length === 0 && remarks.length === 0) {
        remarks.push("This model has no documents, libraries or classifications.");
      }
      if (!signal.aborted) {
        this.display(groups, remarks.join(" "));
      }
    } catch (error) {
      if (!signal.aborted) {
        this.display([], `There is no list: ${error instanceof Error ? error.message : String(error)}.`);
      }
    }
  }

  private display(groups: Entry[], message: string | undefined): void {
    this.groups = groups;
    this.view.message = message;
    this.changed.fire(undefined);
  }

  getChildren(entry?: Entry): Entry[] {
    return entry ? entry.children : this.groups;
  }

  getTreeItem(entry: Entry): vscode.TreeItem {
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
    const folding = entry.startsOpen ? Expanded : Collapsed;
    const item = new vscode.TreeItem(entry.label, entry.children.length === 0 ? None : folding);
    item.id = entry.key;
    item.description = entry.description;
    item.tooltip = entry.tooltip;
    if (entry.icon !== undefined) {
      item.iconPath = new vscode.ThemeIcon(entry.icon);
    }
    if (entry.record !== undefined) {
      item.command = { command: REVEAL, title: "Go to Record", arguments: [entry.record] };
    }
    return item;
  }

  dispose(): void {
    this.listing?.abort();
    this.following?.dispose();
    vscode.Disposable.from(this.listeners, this.view, this.changed).dispose();
  }
}
