// What the trees want coloured in the previews.

import * as vscode from "vscode";
import type { Marked } from "./preview/messages";
import { isSame } from "./tabs";

/** Objects that only an earlier version has. */
export interface Removed {
  uri: vscode.Uri;
  text: string;
  ids: number[];
}

export interface Marking extends Partial<Marked> {
  removed?: Removed;
}

export class Marks implements vscode.Disposable {
  private readonly byTree = new Map<string, { uri: vscode.Uri; marking: Marking }>();
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;

  set(tree: string, uri: vscode.Uri | undefined, marking: Marking | undefined): void {
    if (uri && marking) {
      this.byTree.set(tree, { uri, marking });
      this.changed.fire();
    } else if (this.byTree.delete(tree)) {
      this.changed.fire();
    }
  }

  of(file: vscode.Uri): Marking {
    const markings = [...this.byTree.values()].filter(({ uri }) => isSame(uri, file));
    return markings.reduce((all, { marking }) => ({ ...all, ...marking }), {});
  }

  dispose(): void {
    this.changed.dispose();
  }
}
