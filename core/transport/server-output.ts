import type { ByteString } from '../format/bytes';
import { remoteText } from './packet-reader';
import type { TransportHooks } from './scope';

const longestLine = 16 * 1024;
const meter = /^([A-Z][A-Za-z -]+): +(?:\d+% \((\d+)\/(\d+)\)|(\d+))(?:,.*)?$/;
const finishedMeter = /, done\.$|^Total \d+ \(delta \d+\)/;

/** Divides what a server prints into progress and lines that are meant to be read. */
export class ServerOutput {
  private partial: ByteString = '';

  constructor(private readonly hooks: Pick<TransportHooks, 'onProgress' | 'onMessage'>) {}

  readonly write = (bytes: ByteString): void => {
    const pieces = (this.partial + bytes).split(/(\r?\n|\r)/);
    this.partial = pieces.pop() ?? '';
    for (let at = 0; at < pieces.length; at += 2) this.show(pieces[at], pieces[at + 1] === '\r');
    if (this.partial.length > longestLine) this.end();
  };

  end(): void {
    if (this.partial) this.show(this.partial, false);
    this.partial = '';
  }

  private show(bytes: ByteString, isPassing: boolean): void {
    const line = remoteText(bytes.replace(/\x1b\[[0-9;]*[mK]/g, '')).trimEnd();
    const [, label, done, total, count] = meter.exec(line) ?? [];
    if (!isPassing && !finishedMeter.test(line)) return this.hooks.onMessage?.(line);
    if (label === undefined) return void (isPassing && line && this.hooks.onMessage?.(line));
    this.hooks.onProgress?.({
      label,
      done: Number(done ?? count),
      total: total === undefined ? undefined : Number(total),
    });
  }
}
