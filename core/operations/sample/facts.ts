import type { Config } from '../../store/config/config';

/** What the sample repository offers to try. */
export const sample = {
  folderName: 'parcel-sample',
  mainBranch: 'main',
  /** Conflicts with the main branch. */
  conflictingBranch: 'feature/express-delivery',
  /** The test passes at this tag, and fails at the tip of the main branch. */
  goodTag: 'v1.0',
  /** Needs nothing but a POSIX shell. */
  testCommand: 'sh test/check-rates.sh',
  /** Of the commit that makes it fail. */
  culpritSubject: 'Sort the rate table by zone',
} as const;

/** The key's value is the version of the sample's story. */
export const sampleMark = { key: 'plait.sample', value: '1' };

export function isSample(config: Config): boolean {
  return config.get(sampleMark.key) === sampleMark.value;
}
