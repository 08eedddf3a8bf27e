/** Runs tasks one after another, so that quick presses each act on what the one before left. */
export class TaskQueue {
  #last: Promise<void> = Promise.resolve();

  /** `task` must handle its own errors: a rejection would stop all that follow. */
  add(task: () => Promise<void>): Promise<void> {
    this.#last = this.#last.then(task);
    return this.#last;
  }
}
