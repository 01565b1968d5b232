import type * as vscode from "vscode";
import type { Removed } from "../marks";
import type { Server } from "../server";
import { reasonOf } from "../wording";
import { Mesher } from "./mesher";
import type { Notice, Picture, Scene } from "./messages";

/** The picture of the objects that have been removed, drawn from the old text. */
export class Ghosts {
  source: Removed | undefined;
  picture: Picture | undefined;
  notices: Notice[] = [];
  private drawing: AbortController | undefined;

  constructor(
    private readonly server: Server,
    private readonly workerScript: string,
    private readonly onChange: () => void,
  ) {}

  /** `file` is the open model, from which they have been removed. */
  async show(removed: Removed | undefined, file: vscode.Uri): Promise<void> {
    if (removed === this.source) {
      return;
    }
    this.source = removed;
    this.stop();
    this.adopt(undefined, []);
    if (!removed) {
      return;
    }
    const { signal } = (this.drawing = new AbortController());
    const mesher = new Mesher(this.workerScript);
    try {
      const scene = await this.server.ask<Scene>("ifcls/scene", { textDocument: { uri: file.toString() }, text: removed.text }, signal);
      const job = { scene, damageAllowed: Infinity, only: removed.ids };
      const { picture, notices } = await mesher.run(job, signal, () => undefined);
      // Their places are in the old text, where a button would not lead.
      this.adopt(picture, notices.map(({ text }) => ({ text: `Among the removed objects: ${text}` })));
    } catch (error) {
      if (!signal.aborted) {
        this.adopt(undefined, [{ text: `The removed objects are not drawn: ${reasonOf(error)}.` }]);
      }
    } finally {
      mesher.release();
    }
  }

  private adopt(picture: Picture | undefined, notices: Notice[]): void {
    this.picture = picture;
    this.notices = notices;
    this.onChange();
  }

  stop(): void {
    this.drawing?.abort();
  }
}
