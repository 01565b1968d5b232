import * as vscode from "vscode";

const TYPING_PAUSE_MS = 300;
const MEGABYTE = 1_000_000;

/** Too large to be read again at every pause in typing. */
export function isLarge(document: vscode.TextDocument): boolean {
  const limit = vscode.workspace.getConfiguration("ifcls").get<number>("preview.liveLimit", 5);
  return document.offsetAt(new vscode.Position(document.lineCount, 0)) > limit * MEGABYTE;
}

export interface Follower {
  /** Typing has paused, or a large file was saved or loaded again. */
  refresh(): void;
  /** A large file has edits that are not shown. */
  fallBehind(): void;
}

/** Keeps a view in step with a document, until the result is disposed of. */
export function follow(document: vscode.TextDocument, follower: Follower): vscode.Disposable {
  let timer: NodeJS.Timeout | undefined;
  let isBehind = false;
  const afterPause = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      isBehind = document.isDirty && isLarge(document);
      if (isBehind) {
        follower.fallBehind();
      } else {
        follower.refresh();
      }
    }, TYPING_PAUSE_MS);
  };
  return vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument((change) => {
      if (change.document === document && change.contentChanges.length > 0) {
        afterPause();
      }
    }),
    vscode.workspace.onDidSaveTextDocument((saved) => {
      if (saved === document && isLarge(document)) {
        clearTimeout(timer);
        follower.refresh();
      }
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (isBehind && change.affectsConfiguration("ifcls.preview.liveLimit")) {
        afterPause();
      }
    }),
    new vscode.Disposable(() => {
      clearTimeout(timer);
    }),
  );
}
