import type { Process } from '../../analysis/processes/process';
import type { Client } from '../protocol/client';

/** Tells the client of the processes that have come and gone since it last heard: by running, travel or a restart. */
export class ThreadAnnouncer {
  private known: readonly number[] = [];

  constructor(private readonly client: Client) {}

  update(processes: readonly Process[]): void {
    const [before, now] = [this.known, processes.map(({ origin }) => origin.id)];
    this.known = now;
    for (const threadId of now)
      if (!before.includes(threadId)) this.client.send('thread', { reason: 'started', threadId });
    for (const threadId of before)
      if (!now.includes(threadId)) this.client.send('thread', { reason: 'exited', threadId });
  }
}
