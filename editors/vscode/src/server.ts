import { execFile } from "node:child_process";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import * as protocol from "vscode-languageclient";
import { CloseAction, ErrorAction, LanguageClient, RevealOutputChannelOn } from "vscode-languageclient/node";
import type { Status, StatusItem } from "./status";

const BUTTONS = {
  "Open Settings": ["workbench.action.openSettings", "ifcls.path"],
  "Restart Server": ["ifcls.restart"],
  "Show Log": ["ifcls.showLog"],
} as const;

const MOST_ATTEMPTS = 3;

const MODELS = { language: "ifc" };
/** The server checks these too and has quick fixes, but no other feature for them. */
const SETTINGS_FILES = ["**/*.[iI][dD][sS]", "**/ifcls.toml"].map((pattern) => ({ scheme: "file", pattern }));
/** Other languages have this ending too, so such a file does not start the server. */
const SCHEMAS = [{ scheme: "file", pattern: "**/*.[eE][xX][pP]" }];

const extensions: protocol.StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { statusNotification: true, pickers: true, signatureCommand: "editor.action.triggerParameterHints" };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

/** The language server's process, from finding the program to telling the user that it is gone. */
export class Server {
  private client: LanguageClient | undefined;
  /** Restarts take turns, so that two quick ones cannot leave two servers. */
  private lastRestart: Promise<void> | undefined;

  constructor(
    private readonly extensionPath: string,
    private readonly log: vscode.OutputChannel,
    private readonly status: StatusItem,
    private readonly middleware: protocol.Middleware,
  ) {}

  /** Any XML file wakes the extension, since it may be an IDS. The program starts only for what it can read. */
  startFor(document: vscode.TextDocument): void {
    if (!this.lastRestart && vscode.languages.match([MODELS, ...SETTINGS_FILES], document) > 0) {
      void this.restart();
    }
  }

  restart(): Promise<void> {
    this.lastRestart = Promise.resolve(this.lastRestart).then(() => this.stop()).then(() => this.start());
    return this.lastRestart;
  }

  /** The server learns only at its start which folders there are, and whether they are trusted. */
  async restartIfStarted(): Promise<void> {
    await (this.lastRestart && this.restart());
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch(() => undefined);
  }

  /** The client, or nothing after telling the user why there is none. */
  async running(): Promise<LanguageClient | undefined> {
    const client = await this.runningQuietly();
    if (!client) {
      void this.fail("The IFC language server is not running.", "Restart Server");
    }
    return client;
  }

  /** The client, for work that the user did not ask for. */
  async runningQuietly(): Promise<LanguageClient | undefined> {
    await (this.lastRestart ?? this.restart());
    return this.client?.isRunning() ? this.client : undefined;
  }

  /** The client, for a caller that tells the user what is thrown. */
  async required(): Promise<LanguageClient> {
    const client = await this.runningQuietly();
    if (!client) {
      throw new Error("the IFC language server is not running");
    }
    return client;
  }

  /** A refusal is thrown, with a message for the user. A request that an edit overtakes is made again. */
  async ask<Answer>(method: string, parameters: object, signal?: AbortSignal): Promise<Answer> {
    const client = await this.required();
    const cancellation = new vscode.CancellationTokenSource();
    signal?.addEventListener("abort", cancellation.cancel.bind(cancellation), { once: true });
    for (let attempt = 1; ; attempt++) {
      signal?.throwIfAborted();
      try {
        const answer = await client.sendRequest<Answer | null>(method, parameters, cancellation.token);
        if (answer === null) {
          throw new Error("the file is not open as IFC");
        }
        return answer;
      } catch (error) {
        const isOvertaken = error instanceof protocol.ResponseError && error.code === protocol.LSPErrorCodes.ContentModified;
        if (!isOvertaken) {
          throw error;
        }
        if (attempt === MOST_ATTEMPTS) {
          throw new Error("the text changed meanwhile", { cause: error });
        }
      }
    }
  }

  askAbout<Answer>(document: vscode.TextDocument, method: string, parameters: object, signal?: AbortSignal): Promise<Answer> {
    return this.ask(method, { textDocument: { uri: document.uri.toString() }, ...parameters }, signal);
  }

  /** The server answers this by asking for the settings. */
  async settingsChanged(): Promise<void> {
    if (this.client?.isRunning()) {
      await this.client.sendNotification("workspace/didChangeConfiguration", { settings: null });
    }
  }

  private program(): string {
    const configured = vscode.workspace.getConfiguration("ifcls").get<string>("path", "").trim();
    if (configured === "") {
      return path.join(this.extensionPath, "bin", process.platform === "win32" ? "ifcls.exe" : "ifcls");
    }
    const expanded = configured.replace(/^~(?=[\\/])/, () => os.homedir());
    const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? os.homedir();
    return /[\\/]/.test(expanded) ? path.resolve(folder, expanded) : expanded;
  }

  private async start(): Promise<void> {
    const command = this.program();
    // Windows looks for a program in the working folder first, and the workspace may be untrusted.
    const options = { cwd: this.extensionPath };
    try {
      const { stdout } = await promisify(execFile)(command, ["--version"], { ...options, timeout: 20_000 });
      this.log.appendLine(`Starting ${stdout.trim()} from ${command}`);
      this.status.reset(true);
      this.client = this.connect(command, options);
      await this.client.start();
      sendSettingsFiles(this.client);
    } catch (error) {
      this.log.appendLine(String(error));
      const advice = "Set ifcls.path to the ifcls program, or clear it and install the extension built for this platform.";
      void this.fail(`The IFC language server could not be started from ${command}. ${advice}`, "Open Settings");
    }
  }

  private connect(command: string, options: { cwd: string }): LanguageClient {
    const client = new LanguageClient(
      "ifcls",
      "ifcls",
      { command, args: ["server"], options },
      {
        documentSelector: [MODELS],
        outputChannel: this.log,
        // Otherwise each request that a dying server leaves open gets a message, and they bury the useful one.
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        initializationOptions: () => ({ ifcls: vscode.workspace.getConfiguration("ifcls"), isTrusted: vscode.workspace.isTrusted }),
        middleware: this.middleware,
        errorHandler: {
          error: () => ({ action: ErrorAction.Continue }),
          closed: () => {
            const advice = "Your text is safe. Restart it, and if it stops again, report what the log says.";
            void this.fail(`The IFC language server stopped. ${advice}`, "Restart Server");
            return { action: CloseAction.DoNotRestart, handled: true };
          },
        },
      },
    );
    client.registerFeature(extensions);
    client.onNotification("ifcls/status", (status: Status) => {
      this.status.update(status);
    });
    return client;
  }

  private async fail(message: string, cure: keyof typeof BUTTONS): Promise<void> {
    this.status.reset(false);
    const choice = await vscode.window.showErrorMessage(message, cure, "Show Log");
    if (choice !== undefined) {
      const [command, ...parameters] = BUTTONS[choice];
      await vscode.commands.executeCommand(command, ...parameters);
    }
  }
}

function sendSettingsFiles(client: LanguageClient): void {
  const documentSelector = [...SETTINGS_FILES, ...SCHEMAS];
  const registerOptions = { documentSelector, syncKind: protocol.TextDocumentSyncKind.Incremental } as const;
  const registration = { id: "settings-files", registerOptions };
  client.getFeature(protocol.DidOpenTextDocumentNotification.method).register(registration);
  client.getFeature(protocol.DidChangeTextDocumentNotification.method).register(registration);
  client.getFeature(protocol.DidCloseTextDocumentNotification.method).register(registration);
  client.getFeature(protocol.CodeActionRequest.method).register({ id: registration.id, registerOptions: { documentSelector: SETTINGS_FILES } });
  client.getFeature(protocol.DefinitionRequest.method).register({ id: registration.id, registerOptions: { documentSelector: SCHEMAS } });
}
