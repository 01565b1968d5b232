import * as vscode from "vscode";
import { goToInstance, newFile } from "./commands";
import { FollowUps } from "./follow-ups";
import { Marks } from "./marks";
import { middleware, refreshHintsWithDiffs } from "./middleware";
import { chosenDocument } from "./navigation";
import { pick } from "./pickers";
import { Previews } from "./preview/previews";
import { RecordTrees } from "./record-trees";
import { Server } from "./server";
import type { Services } from "./services";
import { StatusItem } from "./status";
import { ChangesTree, LAST_COMMIT } from "./trees/changes";
import type { Entry } from "./trees/entry";
import { RegisterTree } from "./trees/register";
import { SelectionTree } from "./trees/selection";
import { refusal } from "./wording";

let serverToStop: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("ifcls");
  const status = new StatusItem();
  const followUps = new FollowUps();
  const server = (serverToStop = new Server(context.extensionPath, log, status, middleware(followUps)));
  const marks = new Marks();
  const trees = new RecordTrees(server);
  context.subscriptions.push(
    log,
    status,
    marks,
    followUps,
    trees,
    command("ifcls.showTree", () => trees.open()),
    refreshHintsWithDiffs(() => server.runningQuietly()),
    command("ifcls.restart", () => server.restart()),
    command("ifcls.showLog", () => {
      log.show();
    }),
    command("ifcls.goToInstance", () => goToInstance(server)),
    command("ifcls.newFile", () => newFile(server)),
    command("ifcls.pick", (picker: object) => pick(server, picker)),
    vscode.workspace.onDidOpenTextDocument((document) => {
      server.startFor(document);
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restartIfStarted()),
    vscode.workspace.onDidChangeWorkspaceFolders(() => server.restartIfStarted()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("ifcls.path")) {
        await server.restart();
      } else if (change.affectsConfiguration("ifcls")) {
        await server.settingsChanged();
      }
    }),
  );
  for (const document of vscode.workspace.textDocuments) {
    server.startFor(document);
  }
  addViews({ context, server, marks });
}

function addViews(services: Services): void {
  const previews = new Previews(services);
  const register = new RegisterTree(services);
  const selection = new SelectionTree(services);
  const changes = new ChangesTree(services);
  const withFile = async (uri: unknown, action: (document: vscode.TextDocument) => unknown): Promise<void> => {
    const document = await chosenDocument(uri instanceof vscode.Uri ? uri : previews.inFront());
    if (document) {
      await action(document);
    }
  };
  services.context.subscriptions.push(
    previews,
    register,
    selection,
    changes,
    command("ifcls.openPreview", (uri: unknown) => withFile(uri, previews.open.bind(previews))),
    command("ifcls.showDocuments", (uri: unknown) => withFile(uri, (document) => register.show(document.uri, null))),
    command("ifcls.selectObjects", (uri: unknown) => withFile(uri, (document) => selection.select(document))),
    command("ifcls.selection.change", () => withFile(selection.file, (document) => selection.select(document))),
    command("ifcls.editObjects", () => selection.edit()),
    command("ifcls.selection.editRows", (row: Entry, rows?: Entry[]) => selection.edit(rows ?? [row])),
    command("ifcls.showChanges", (uri: unknown) => withFile(uri, (document) => changes.show(document.uri, LAST_COMMIT))),
    command("ifcls.compareWith", (uri: unknown) => withFile(uri, (document) => changes.compareWith(document))),
    command("ifcls.changes.compareWith", () => withFile(changes.file, (document) => changes.compareWith(document))),
  );
  // Showing a view waits for the extension to be active, so this must not be waited for.
  void Promise.all([register.restore(), selection.restore(), changes.restore()]);
}

/** What the action throws is told to the user. */
function command(id: string, action: (...parameters: never[]) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(id, async (...parameters: never[]) => {
    try {
      await action(...parameters);
    } catch (error) {
      void vscode.window.showErrorMessage(refusal(error));
    }
  });
}

export function deactivate(): Promise<void> | undefined {
  return serverToStop?.stop();
}
