import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { parseLfsPointer } from '../format/lfs-pointer';
import { describePaths } from '../format/path';
import { shellWord } from '../format/shell';
import { lfsAdvice } from '../store/lfs';
import type { Program, Programs } from '../store/programs/programs';
import type { Repository } from '../store/repository';
import { FilterFault, FilterProcess, type FilterDirection } from './filter-process';

interface FilterOptions {
  onWarning?: (message: string) => void;
  throwIfCancelled?: () => void;
}

/** Runs the drivers that `filter` attributes name, and keeps long-running ones until `close`. */
export class Filters {
  private readonly processes = new Map<string, FilterProcess>();
  private hasWarnedOfPointers = false;

  constructor(
    private readonly repository: Repository,
    private readonly programs: Programs,
    private readonly options: FilterOptions,
  ) {}

  /** As in Git, a driver that config does not define, nor require, does nothing. */
  isActive(driver: ByteString, direction: FilterDirection): boolean {
    const commands = ['process', direction].map((name) => `filter.${driver}.${name}`);
    return commands.some((key) => this.repository.config.get(key)) || this.isRequired(driver);
  }

  /** Git would store the file as it is: a secret in plain text, or a huge file in place of its pointer. */
  assertDefined(driver: ByteString, path: ByteString): void {
    if (this.repository.config.subsections('filter').includes(driver)) return;
    const name = toDisplayText(driver);
    throw new PlaitError(
      'filter-failed',
      `${describePaths([path])} needs the filter '${name}', which is not set up here. ${this.adviceOn(driver) || `Install it, or set filter.${name}.required to false to store the file unfiltered.`}`,
      { paths: [path] },
    );
  }

  /** A failed clean always throws, where Git would stage the unfiltered content. */
  apply(driver: ByteString, direction: FilterDirection, path: ByteString, data: Buffer): Buffer {
    try {
      const filtered = this.run(driver, direction, path, data);
      if (!filtered && this.isRequired(driver)) throw new FilterFault(`it cannot ${direction}`);
      if (!filtered && driver === 'lfs' && direction === 'smudge') this.warnOfPointer(path, data);
      return filtered ?? data;
    } catch (error) {
      if (!(error instanceof FilterFault)) throw error;
      const name = toDisplayText(driver);
      const message = `The filter '${name}' failed to ${direction} ${describePaths([path])} (${error.message}). ${this.adviceOn(driver) || `Check filter.${name} in the Git config.`}`;
      if (direction === 'clean' || this.isRequired(driver)) {
        throw new PlaitError('filter-failed', message, { paths: [path] });
      }
      this.options.onWarning?.(message);
      return data;
    }
  }

  close(): void {
    for (const process of this.processes.values()) process.stop();
    this.processes.clear();
  }

  private adviceOn(driver: ByteString): string {
    return driver === 'lfs' ? lfsAdvice(this.programs) : '';
  }

  private warnOfPointer(path: ByteString, data: Buffer): void {
    if (this.hasWarnedOfPointers || !parseLfsPointer(data)) return;
    this.hasWarnedOfPointers = true;
    this.options.onWarning?.(
      `Git LFS files such as ${describePaths([path])} are checked out as pointers, without their content. ${lfsAdvice(this.programs)}`,
    );
  }

  private isRequired(driver: ByteString): boolean {
    return this.repository.config.getBoolean(`filter.${driver}.required`) ?? false;
  }

  private run(driver: ByteString, direction: FilterDirection, path: ByteString, data: Buffer) {
    const server = this.programs.configured(`filter.${driver}.process`);
    if (server) return this.ask(server, direction, path, data);
    const program = this.programs.configured(`filter.${driver}.${direction}`);
    if (!program) return null;
    const command = program.command.replace(/%[%f]/g, (code) =>
      code === '%f' ? shellWord(path) : '%',
    );
    const { status, stdout, stderr } = this.programs.run({ ...program, command }, { input: data });
    if (status === 0) return stdout;
    throw new FilterFault(stderr.toString().trim() || `it ended with status ${status}`);
  }

  private ask(server: Program, direction: FilterDirection, path: ByteString, data: Buffer) {
    const { throwIfCancelled } = this.options;
    this.programs.assertMayRun(server);
    const process =
      this.processes.get(server.command) ??
      new FilterProcess(this.programs.start(server, { throwIfCancelled }));
    this.processes.set(server.command, process);
    try {
      return process.apply(direction, path, data, throwIfCancelled);
    } finally {
      if (!process.isReady) {
        this.processes.delete(server.command);
        process.stop();
      }
    }
  }
}
