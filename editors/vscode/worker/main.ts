// The thread that meshes. The extension ends it to give up, and after any failure.

import * as path from "node:path";
import { parentPort } from "node:worker_threads";
import { IfcAPI, LogLevel } from "web-ifc";
import type { FromWorker, ToWorker } from "../src/preview/messages";
import { draw } from "./draw";
import { passedOverIn } from "./gaps";

// web-ifc tells only its log what it has passed over, and takes hold of console.log as it starts.
const passedOver = new Set<number>();
console.log = (line: unknown): void => {
  const id = passedOverIn(String(line));
  if (id !== undefined) {
    passedOver.add(id);
  }
};

const api = new IfcAPI();
const ready = api.Init((file) => path.join(__dirname, file));

function send(message: FromWorker): void {
  parentPort?.postMessage(message);
}

async function run({ job, failed }: ToWorker): Promise<void> {
  try {
    await ready;
    api.SetLogLevel(LogLevel.LOG_LEVEL_ERROR);
    passedOver.clear();
    const outcome = draw({ api, passedOver }, job, failed, (progress) => {
      send({ kind: "progress", progress });
    });
    send({ kind: "done", outcome });
  } catch (error) {
    // What the C++ of web-ifc throws has no text.
    send({ kind: "failed", reason: error instanceof Error ? error.message : "web-ifc failed" });
  }
}

parentPort?.on("message", (message: ToWorker) => void run(message));
