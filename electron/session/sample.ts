import { join } from 'node:path';
import { environmentFor } from '../launcher/launch';
import { userFolders } from './user-folders';

/** Makes a new sample repository among the user's data, and gives its path. */
export async function makeSample(): Promise<string> {
  const { createSample } = await import('../../core/operations/sample/create');
  return createSample(join(userFolders.data, 'samples'), environmentFor({}));
}

/** Puts the folder of a new sample in the place of `--demo`. */
export async function resolveDemo(args: string[]): Promise<string[]> {
  return args[0] === '--demo' ? [await makeSample(), ...args.slice(1)] : args;
}
