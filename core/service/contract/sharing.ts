import { z } from 'zod';
import { call } from './call';
import { byteString, folder, nothing } from './values';

/** An address at which other machines can reach this one. */
export interface Network {
  /** The interface, such as `en0`. */
  name: string;
  address: string;
}

export interface ShareStatus {
  url: string;
  /** The addresses of those who are being answered now. */
  clients: string[];
  servedCount: number;
  /** Why the latest request failed, if it did. */
  problem: string | null;
}

export interface BundleForecast {
  commitCount: number;
  refCount: number;
  /** Commits that the receiver must have already. With none, the bundle can be cloned. */
  prerequisiteCount: number;
}

/** Refs by their full names. With no `only`, every branch and tag. */
const bundleContent = z.object({ only: byteString.optional(), without: byteString.optional() });

export const shareCalls = {
  'share.networks': call('share', nothing).returns<Network[]>(),
  /** Serves until it is cancelled: on loopback, or at the address of one of the networks. */
  'share.serve': call('share', z.object({ address: z.string().optional() })).returns<
    null,
    ShareStatus
  >(),
};

export const bundleCalls = {
  'bundle.forecast': call('job', bundleContent).returns<BundleForecast>(),
  /** Gives the file's full path. */
  'bundle.save': call(
    'job',
    bundleContent.extend({ path: folder, replace: z.boolean() }),
  ).returns<string>(),
};
