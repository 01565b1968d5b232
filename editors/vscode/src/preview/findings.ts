import type * as vscode from "vscode";
import type { Server } from "../server";

/** The editor's diagnostics would not do: they are limited in number, and may be those of an older text. */
export async function findingsOf(server: Server, uri: vscode.Uri, text: string, signal: AbortSignal): Promise<string> {
  const run = async (...options: string[]): Promise<string> => {
    const { stdout } = await server.runProgram(["check", "--format", "json", ...options, "-"], text, signal);
    return stdout;
  };
  if (uri.scheme !== "file") {
    return run();
  }
  // Like the server, this goes on with the default settings if ifcls.toml is wrong.
  return run("--stdin-filename", uri.fsPath).catch(() => run());
}
