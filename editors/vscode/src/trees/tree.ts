import * as vscode from "vscode";
import { FollowedFile } from "../followed-file";
import type { Marking } from "../marks";
import { revealRecord } from "../navigation";
import type { Services } from "../services";
import { plain, reasonOf } from "../wording";
import type { Entry } from "./entry";
import { RowCommands } from "./row-commands";

export interface Listing {
  entries: Entry[];
  message?: string;
  marking?: Marking;
}

/** What a tree showed before the window was reloaded. */
interface Saved<Question> {
  uri: string;
  question: Question;
  isVisible: boolean;
}

/** A view in the panel that answers one question about one file, follows the file, and leads to its records. */
export abstract class ModelTree<Question> implements vscode.TreeDataProvider<Entry>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view: vscode.TreeView<Entry>;
  private readonly clicks: RowCommands;
  protected readonly listeners: vscode.Disposable[];
  protected subject: { file: FollowedFile; question: Question } | undefined;
  private listing: AbortController | undefined;
  private shown: Listing = { entries: [] };

  /** `id` is that of the view in package.json, and the start of its commands and of its context key. */
  constructor(
    private readonly id: string,
    protected readonly services: Services,
    canSelectMany = false,
  ) {
    this.view = vscode.window.createTreeView(id, { treeDataProvider: this, showCollapseAll: true, canSelectMany });
    this.clicks = new RowCommands(`${id}.reveal`);
    this.listeners = [
      vscode.Disposable.from(this.clicks),
      vscode.commands.registerCommand(`${id}.close`, () => this.close()),
      this.view.onDidChangeVisibility(({ visible }) => (visible ? this.refresh() : this.save())),
    ];
  }

  protected abstract list(document: vscode.TextDocument, question: Question, signal: AbortSignal): Promise<Listing>;

  async show(uri: vscode.Uri, question: Question): Promise<void> {
    await this.turnTo(uri, question);
    await vscode.commands.executeCommand(`${this.id}.focus`);
  }

  async restore(): Promise<void> {
    const saved = this.services.context.workspaceState.get<Saved<Question>>(this.id);
    if (!saved || this.subject) {
      return;
    }
    await this.turnTo(vscode.Uri.parse(saved.uri), saved.question);
    if (saved.isVisible) {
      await vscode.commands.executeCommand(`${this.id}.focus`, { preserveFocus: true });
    }
  }

  protected async turnTo(uri: vscode.Uri, question: Question): Promise<void> {
    this.subject?.file.dispose();
    const file = new FollowedFile(uri, {
      refresh: () => void this.refresh(),
      fallBehind: () => {
        this.view.message = "This file is large, so the list follows when you save.";
      },
      discarded: () => void this.close(),
    });
    this.subject = { file, question };
    // The rows of another file would lead to the wrong records.
    this.display({ entries: [], message: "Reading…" });
    void this.refresh();
    await vscode.commands.executeCommand("setContext", `${this.id}.isOpen`, true);
  }

  private async close(): Promise<void> {
    this.listing?.abort();
    this.subject?.file.dispose();
    this.subject = undefined;
    this.display({ entries: [] });
    this.clicks.dispose();
    await this.save();
    // The panel would otherwise turn to the terminal, and start a shell.
    if (this.view.visible) {
      await vscode.commands.executeCommand("workbench.action.closePanel");
    }
    await vscode.commands.executeCommand("setContext", `${this.id}.isOpen`, false);
  }

  private async save(): Promise<void> {
    const { subject, view } = this;
    const saved = subject && { uri: subject.file.uri.toString(), question: subject.question, isVisible: view.visible };
    await this.services.context.workspaceState.update(this.id, saved satisfies Saved<Question> | undefined);
  }

  protected async refresh(): Promise<void> {
    this.listing?.abort();
    void this.save();
    // A hidden tree is left as it is, unless the preview shows its colours.
    if (!this.subject || !(this.view.visible || this.shown.marking)) {
      return;
    }
    const { file, question } = this.subject;
    const { signal } = (this.listing = new AbortController());
    let listing: Listing;
    try {
      listing = await this.list(await file.open(), question, signal);
    } catch (error) {
      // The empty marking keeps a hidden tree trying, so that its colours come back.
      listing = { entries: [], message: `There is no list: ${reasonOf(error)}.`, marking: this.shown.marking && {} };
    }
    if (!signal.aborted) {
      this.display(listing);
    }
  }

  private display(listing: Listing): void {
    this.shown = listing;
    this.view.message = listing.message && plain(listing.message);
    this.services.marks.set(this.id, this.subject?.file.uri, listing.marking);
    this.changed.fire(undefined);
  }

  getChildren(entry?: Entry): Entry[] {
    return entry ? entry.children : this.shown.entries;
  }

  getTreeItem(entry: Entry): vscode.TreeItem {
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
    const folding = entry.startsOpen ? Expanded : Collapsed;
    const item = new vscode.TreeItem(entry.label, entry.children.length === 0 ? None : folding);
    item.id = entry.key;
    item.description = entry.description;
    item.tooltip = entry.tooltip;
    if (entry.icon !== undefined) {
      item.iconPath = new vscode.ThemeIcon(entry.icon, entry.colour === undefined ? undefined : new vscode.ThemeColor(entry.colour));
    }
    const { record, recordIn } = entry;
    const uri = recordIn === undefined ? this.subject?.file.uri : vscode.Uri.parse(recordIn);
    if (record !== undefined && uri) {
      const key = `${recordIn === undefined ? "own" : "other"}.${record}`;
      item.command = this.clicks.keep(key, "Go to Record", () => revealRecord(this.services.server, uri, record));
      item.contextValue = "record";
    }
    return item;
  }

  dispose(): void {
    this.listing?.abort();
    this.subject?.file.dispose();
    vscode.Disposable.from(...this.listeners, this.view, this.changed).dispose();
  }
}
