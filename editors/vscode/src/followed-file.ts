import * as vscode from "vscode";
import { fileName, isSame, tabsOf } from "./tabs";

const TYPING_PAUSE_MS = 300;
const MEGABYTE = 1_000_000;

/** Too large to be read again at every pause in typing. */
export function isLarge(document: vscode.TextDocument): boolean {
  const limit = vscode.workspace.getConfiguration("ifcls").get<number>("preview.liveLimit", 5);
  return document.offsetAt(new vscode.Position(document.lineCount, 0)) > limit * MEGABYTE;
}

export interface Follower {
  /** Typing has paused, a large file was saved, or the file has a new name or has changed on disk. */
  refresh(): void;
  /** A large file has edits that are not shown. */
  fallBehind(): void;
  /** An untitled file was closed without saving. */
  discarded(): void;
}

/** Keeps a view in step with a file. VS Code drops a document when its tab closes, so this holds only the address. */
export class FollowedFile implements vscode.Disposable {
  private readonly listeners: vscode.Disposable;
  private watcher: vscode.Disposable | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isBehind = false;

  constructor(
    public uri: vscode.Uri,
    private readonly follower: Follower,
  ) {
    this.watchDisk();
    this.listeners = vscode.Disposable.from(
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (this.is(document) && contentChanges.length > 0) {
          this.afterPause();
        }
      }),
      vscode.workspace.onDidSaveTextDocument((saved) => {
        if (this.wasSavedAs(saved)) {
          this.moveTo(saved.uri);
        } else if (this.is(saved) && isLarge(saved)) {
          clearTimeout(this.timer);
          follower.refresh();
        }
      }),
      vscode.workspace.onDidCloseTextDocument((closed) => {
        // A change of language is reported as a closing too.
        if (this.is(closed) && closed.isUntitled && closed.isClosed) {
          follower.discarded();
        }
      }),
      vscode.workspace.onDidRenameFiles(({ files }) => {
        const renamed = files.find(({ oldUri }) => `${this.uri.toString()}/`.startsWith(`${oldUri.toString()}/`));
        if (renamed) {
          this.moveTo(vscode.Uri.joinPath(renamed.newUri, this.uri.path.slice(renamed.oldUri.path.length)));
        }
      }),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (this.isBehind && change.affectsConfiguration("ifcls.preview.liveLimit")) {
          this.afterPause();
        }
      }),
    );
  }

  is(document: vscode.TextDocument): boolean {
    return isSame(document.uri, this.uri);
  }

  get documentIfOpen(): vscode.TextDocument | undefined {
    return vscode.workspace.textDocuments.find((document) => this.is(document));
  }

  async open(): Promise<vscode.TextDocument> {
    try {
      return await vscode.workspace.openTextDocument(this.uri);
    } catch (cause) {
      throw new Error(`${fileName(this.uri)} cannot be opened`, { cause });
    }
  }

  /** Extensions are not told of Save As. They see a file without a tab being saved with this one's text. */
  private wasSavedAs(saved: vscode.TextDocument): boolean {
    const own = this.documentIfOpen;
    if (!own || own === saved || saved.languageId !== "ifc" || tabsOf(saved.uri).length > 0) {
      return false;
    }
    // Saving may trim the text, and apply fixes to it.
    const content = (document: vscode.TextDocument): string => document.getText().replace(/\s+/g, "");
    return (own.isUntitled && vscode.window.activeTextEditor?.document === own) || content(own) === content(saved);
  }

  private moveTo(uri: vscode.Uri): void {
    this.uri = uri;
    this.watchDisk();
    clearTimeout(this.timer);
    this.follower.refresh();
  }

  /** An open document reports changes on disk by itself. */
  private watchDisk(): void {
    this.watcher?.dispose();
    if (this.uri.scheme !== "file") {
      return;
    }
    const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(vscode.Uri.joinPath(this.uri, ".."), "*"));
    const onEvent = (changed: vscode.Uri): void => {
      if (isSame(changed, this.uri) && !this.documentIfOpen) {
        this.afterPause();
      }
    };
    this.watcher = vscode.Disposable.from(watcher, watcher.onDidChange(onEvent), watcher.onDidCreate(onEvent));
  }

  private afterPause(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const document = this.documentIfOpen;
      this.isBehind = document !== undefined && document.isDirty && isLarge(document);
      if (this.isBehind) {
        this.follower.fallBehind();
      } else {
        this.follower.refresh();
      }
    }, TYPING_PAUSE_MS);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.watcher?.dispose();
    this.listeners.dispose();
  }
}
