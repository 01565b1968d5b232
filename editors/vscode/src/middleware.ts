// Where VS Code needs other answers than the server's.

import * as vscode from "vscode";
import { InlayHintRequest } from "vscode-languageclient";
import type { LanguageClient, Middleware } from "vscode-languageclient/node";
import type { FollowUps } from "./follow-ups";
import { comparedFiles, isCompared, isReadOnly } from "./tabs";

export const middleware = (followUps: FollowUps): Middleware => ({
  // A large file has no full result. VS Code would take that for complete, and stop asking for ranges.
  provideDocumentSemanticTokens: async (document, token, next) => {
    const tokens = await next(document, token);
    if (!tokens) {
      throw new vscode.CancellationError();
    }
    return tokens;
  },
  // In the half width of a diff, hints would push the change out of view.
  provideInlayHints: (document, range, token, next) => (isCompared(document.uri) ? [] : next(document, range, token)),
  // An earlier version would repeat the problems and the symbols of the file itself.
  handleDiagnostics: (uri, diagnostics, next) => {
    next(uri, isReadOnly(uri) ? [] : diagnostics);
  },
  provideWorkspaceSymbols: async (query, token, next) => (await next(query, token))?.filter(({ location }) => !isReadOnly(location.uri)),
  provideCodeActions: async (document, range, context, token, next) => {
    const actions = isReadOnly(document.uri) ? [] : await next(document, range, context, token);
    for (const action of actions ?? []) {
      if (action instanceof vscode.CodeAction && !action.edit) {
        followUps.reserve(action);
      }
    }
    return actions;
  },
  resolveCodeAction: (action, token, next) => followUps.resolve(action, () => next(action, token)),
});

/** Has VS Code ask for hints again when a diff comes into view or leaves it. */
export function refreshHintsWithDiffs(running: () => Promise<LanguageClient | undefined>): vscode.Disposable {
  let compared = comparedFiles().join();
  const refresh = async (): Promise<void> => {
    const before = compared;
    compared = comparedFiles().join();
    const model = vscode.workspace.textDocuments.find((document) => document.languageId === "ifc");
    if (model && compared !== before) {
      (await running())?.getFeature(InlayHintRequest.method).getProvider(model)?.onDidChangeInlayHints.fire();
    }
  };
  return vscode.Disposable.from(vscode.window.tabGroups.onDidChangeTabs(refresh), vscode.window.tabGroups.onDidChangeTabGroups(refresh));
}
