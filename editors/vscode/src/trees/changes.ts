// What has changed in the building since a commit, or since another file.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Removed } from "../marks";
import type { Base, Change, Changes } from "../protocol";
import type { Services } from "../services";
import { fileName } from "../tabs";
import { counted } from "../wording";
import { colours, groups } from "./change-entries";
import { ModelTree, type Listing } from "./tree";

const OLD_VERSION_SCHEME = "ifcls-old";
export const LAST_COMMIT: Base = { revision: "HEAD" };

export class ChangesTree extends ModelTree<Base> {
  /** The old text is large, so it is fetched again only when `key` says that other objects were removed. */
  private cached: { key: string; removed: Removed } | undefined;

  constructor(services: Services) {
    super("ifcls.changes", services);
    const commits = vscode.workspace.createFileSystemWatcher("**/.git/logs/HEAD");
    this.listeners.push(
      commits,
      commits.onDidChange(() => this.reread()),
      commits.onDidCreate(() => this.reread()),
      vscode.commands.registerCommand("ifcls.changes.refresh", () => this.reread()),
      vscode.workspace.registerTextDocumentContentProvider(OLD_VERSION_SCHEME, {
        provideTextDocumentContent: (uri) => (uri.query === this.cached?.removed.uri.query ? this.cached.removed.text : undefined),
      }),
    );
  }

  get file(): vscode.Uri | undefined {
    return this.subject?.file.uri;
  }

  async compareWith(document: vscode.TextDocument): Promise<void> {
    const base = await askForBase(document.uri);
    if (base) {
      await this.show(document.uri, base);
    }
  }

  private reread(): Promise<void> {
    this.cached = undefined;
    return this.refresh();
  }

  protected async list(document: vscode.TextDocument, base: Base, signal: AbortSignal): Promise<Listing> {
    const ask = (withOldText: boolean): Promise<Changes> => this.services.server.askAbout(document, "ifcls/changes", { base, withOldText }, signal);
    const keyOf = (changes: Change[]): string => JSON.stringify([document.uri, base, removedIn(changes)]);
    let { changes } = await ask(false);
    if (removedIn(changes).length > 0 && keyOf(changes) !== this.cached?.key) {
      const answer = await ask(true);
      signal.throwIfAborted();
      changes = answer.changes;
      const uri = oldVersionOf(document.uri);
      const ids = removedIn(changes).flatMap((change) => change.old_id ?? []);
      this.cached = { key: keyOf(changes), removed: { uri, text: answer.oldText ?? "", ids } };
    }
    const removed = removedIn(changes).length > 0 ? this.cached?.removed : undefined;
    const since = "revision" in base ? base.revision : fileName(vscode.Uri.parse(base.uri));
    return {
      entries: groups(changes, removed?.uri.toString()),
      message: `${counted(changes.length, "change")} in ${fileName(document.uri)} since ${since}`,
      marking: { ...colours(changes), removed },
    };
  }
}

/** VS Code keeps the text of an address, so each call gives another. */
function oldVersionOf(file: vscode.Uri): vscode.Uri {
  const name = fileName(file).replace(/\.ifc$/i, "");
  return vscode.Uri.from({ scheme: OLD_VERSION_SCHEME, path: `/${name} (old).ifc`, query: randomUUID() });
}

function removedIn(changes: Change[]): Change[] {
  return changes.filter((change) => change.change === "removed");
}

async function askForBase(file: vscode.Uri): Promise<Base | undefined> {
  const [COMMIT, REVISION, FILE] = ["The last commit", "A branch, tag or commit…", "Another file…"];
  const title = `Compare ${fileName(file)} with`;
  const kind = await vscode.window.showQuickPick([COMMIT, REVISION, FILE], { title });
  if (kind === REVISION) {
    const revision = (await vscode.window.showInputBox({ title, prompt: "A revision of Git, such as main or HEAD~1" }))?.trim();
    return revision ? { revision } : undefined;
  }
  if (kind === FILE) {
    const defaultUri = file.scheme === "file" ? vscode.Uri.joinPath(file, "..") : undefined;
    const [other] = (await vscode.window.showOpenDialog({ title, defaultUri, filters: { IFC: ["ifc", "IFC"] } })) ?? [];
    return other && { uri: other.toString() };
  }
  return kind === COMMIT ? LAST_COMMIT : undefined;
}
