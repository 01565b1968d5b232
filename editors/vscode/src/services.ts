import type * as vscode from "vscode";
import type { Marks } from "./marks";
import type { Server } from "./server";

/** What all views share. */
export interface Services {
  context: vscode.ExtensionContext;
  server: Server;
  marks: Marks;
}
