// Where a file is shown, and what kind of file it is.

import * as vscode from "vscode";

export function isSame(one: vscode.Uri, other: vscode.Uri): boolean {
  return one.toString() === other.toString();
}

export function fileName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf("/") + 1);
}

/** Such as an earlier version from Git. */
export function isReadOnly(uri: vscode.Uri): boolean {
  return uri.scheme !== "untitled" && vscode.workspace.fs.isWritableFileSystem(uri.scheme) !== true;
}

export function tabsOf(uri: vscode.Uri): vscode.Tab[] {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  return tabs.filter(({ input }) => input instanceof vscode.TabInputText && isSame(input.uri, uri));
}

/** The sides of the diffs that are in view. */
export function comparedFiles(): vscode.Uri[] {
  const inputs = vscode.window.tabGroups.all.map((group) => group.activeTab?.input);
  return inputs.flatMap((input) => (input instanceof vscode.TabInputTextDiff ? [input.original, input.modified] : []));
}

export function isCompared(uri: vscode.Uri): boolean {
  return comparedFiles().some((side) => isSame(side, uri));
}

/** Of the editors in view that show a file, the one with the focus comes first. */
export function editorOf(uri: vscode.Uri): vscode.TextEditor | undefined {
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  return editors.find((editor) => editor && isSame(editor.document.uri, uri));
}
