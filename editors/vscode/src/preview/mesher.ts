import { Worker } from "node:worker_threads";
import type { FromWorker, Job, Outcome, Progress, ToWorker } from "./messages";

/** How long the worker may take to read a text, and to mesh one object. */
const PATIENCE = { readingMs: 120_000, objectMs: 30_000 };
/** How many objects of a text may crash or stall the worker, and be left out, before the whole is given up. */
const MOST_FAILURES = 3;
const HEAP_LIMIT_MB = 3072;

export class MeshingError extends Error {
  /** `id` is the object that was being meshed. */
  constructor(
    message: string,
    readonly id: number | undefined,
  ) {
    super(message);
  }
}

/** Runs jobs in a worker thread, one at a time. A job that fails or is given up takes the thread with it. */
export class Mesher {
  private worker: Worker | undefined;

  constructor(
    private readonly script: string,
    private readonly patience = PATIENCE,
  ) {}

  /** The job before must have ended, or its signal been aborted. */
  async run(job: Job, signal: AbortSignal, onProgress: (progress: Progress) => void): Promise<Outcome> {
    const failed: number[] = [];
    for (;;) {
      try {
        return await this.attempt({ job, failed }, signal, onProgress);
      } catch (error) {
        const culprit = error instanceof MeshingError ? error.id : undefined;
        if (signal.aborted || culprit === undefined || failed.length === MOST_FAILURES) {
          throw error;
        }
        failed.push(culprit);
      }
    }
  }

  private attempt(request: ToWorker, signal: AbortSignal, onProgress: (progress: Progress) => void): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const worker = (this.worker ??= this.start());
      let current: number | undefined;
      let watchdog: NodeJS.Timeout | undefined;

      const detach = (): void => {
        clearTimeout(watchdog);
        signal.removeEventListener("abort", onAbort);
        worker.off("message", onMessage).off("error", onError);
      };
      const fail = (reason: string): void => {
        detach();
        this.release();
        reject(new MeshingError(reason, current));
      };
      const onAbort = (): void => {
        fail("it was stopped");
      };
      const onError = (error: Error): void => {
        fail(error.message);
      };
      const onMessage = (message: FromWorker): void => {
        if (message.kind === "progress") {
          current = message.progress.id;
          waitAtMost(this.patience.objectMs);
          onProgress(message.progress);
        } else if (message.kind === "done") {
          detach();
          resolve(message.outcome);
        } else {
          fail(message.reason);
        }
      };
      const waitAtMost = (ms: number): void => {
        clearTimeout(watchdog);
        watchdog = setTimeout(fail, ms, `there was no progress for ${ms / 1000} seconds`);
      };

      waitAtMost(this.patience.readingMs);
      signal.addEventListener("abort", onAbort);
      worker.on("message", onMessage).on("error", onError).postMessage(request);
    });
  }

  private start(): Worker {
    const worker = new Worker(this.script, { resourceLimits: { maxOldGenerationSizeMb: HEAP_LIMIT_MB } });
    // Without a listener, an error between two jobs would be thrown in the extension.
    worker.on("error", () => {
      if (this.worker === worker) {
        this.worker = undefined;
      }
    });
    return worker;
  }

  /** Ends the thread, which is the only way to get WebAssembly's memory back. The next job starts another. */
  release(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
