import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { protocolError, quoteReceived } from '../../format/pkt-line';
import { pathInside } from '../../store/discovery';
import type { Repository } from '../../store/repository';
import { failureLine, refusalPacket, Requests, type Conversation } from './conversation';
import type { ReceivingOptions } from './push-hooks';
import { openServedRepository, servedGitFolder, type ServedOptions } from './served-repository';

export const serviceNames = ['upload-pack', 'receive-pack', 'upload-archive'] as const;
export type ServiceName = (typeof serviceNames)[number];

/** The line with which a `git://` client opens. */
export interface DaemonRequest {
  service: ServiceName;
  /** Display text. */
  path: string;
  protocol: string;
}

export interface DaemonPolicy {
  /** Gives the repository and the server for it, or throws to refuse. */
  admit(request: DaemonRequest): { repository: Repository; serve: Server };
  /** Tells clients why they are refused, and so which repositories exist. */
  isInformative?: boolean;
}

export type Server = (repository: Repository, options: ReceivingOptions) => Conversation;

/** One connection of Git's own protocol. `optionsFor` is called once the request has been admitted. */
export function* answerDaemonClient(
  policy: DaemonPolicy,
  optionsFor: (request: DaemonRequest) => ReceivingOptions,
): Conversation {
  const requests = new Requests();
  if (yield* requests.isAtEnd()) return;
  const line = (yield* requests.line()) ?? '';
  const [first, ...rest] = line.split('\0');
  const [, named, path = ''] = /^git-([a-z-]+) ([^\x00-\x1f\x7f]+?)\n?$/.exec(first) ?? [];
  const service = serviceNames.find((name) => name === named);
  let admitted: ReturnType<DaemonPolicy['admit']>;
  let request: DaemonRequest;
  try {
    if (!named) throw protocolError(quoteReceived(line));
    if (!service) throw refusal('service not enabled');
    const protocol = rest.filter((parameter) => parameter.startsWith('version=')).join(':');
    request = { service, path: toDisplayText(path), protocol };
    admitted = policy.admit(request);
  } catch (error) {
    const reason = policy.isInformative
      ? failureLine(error)
      : 'access denied or repository not exported';
    yield refusalPacket(`${reason}: ${path.slice(0, 1000)}`);
    throw error;
  }
  const { repository, serve } = admitted;
  try {
    yield* requests.passTo(
      serve(repository, { ...optionsFor(request), protocol: request.protocol }),
    );
  } finally {
    repository.close();
  }
}

export function refusal(reason: string): PlaitError {
  return new PlaitError('not-found', reason);
}

export interface ExportRules extends Omit<ServedOptions, 'strict'> {
  /** What clients' paths are relative to. */
  basePath?: string;
  /** Where a path is not under `basePath`, tries it as it is. */
  isBasePathRelaxed?: boolean;
  /** If any are listed, only repositories in these folders are served. */
  allowedFolders: readonly string[];
  /** Paths must be exact, and listed themselves. */
  hasStrictPaths?: boolean;
  /** Also serves repositories without a `git-daemon-export-ok` file. */
  exportsAll?: boolean;
  /** Whether each service is on, and whether a repository's `daemon.*` settings may say otherwise. */
  services: Record<ServiceName, { isEnabled: boolean; isOverridable: boolean }>;
}

export function openExported(rules: ExportRules, { service, path }: DaemonRequest): Repository {
  const { isEnabled, isOverridable } = rules.services[service];
  if (!isEnabled && !isOverridable) throw refusal('service not enabled');
  // Nothing may climb out of the base path, on any system.
  const isPlain = path.startsWith('/') && !/\/\.{1,2} *(\/|$)|\/\/|\\/.test(path);
  const { basePath, isBasePathRelaxed, hasStrictPaths, allowedFolders } = rules;
  const places = basePath === undefined ? [path] : [join(basePath, path)];
  if (basePath !== undefined && isBasePathRelaxed) places.push(path);
  // The path `/` must not reach `<base path>.git`, which lies beside the base path.
  const isBeside = (found: string) =>
    basePath !== undefined && pathInside(`${resolve(basePath)}.git`, found) !== null;
  const folder =
    isPlain &&
    places
      .map((place) => servedGitFolder(place, hasStrictPaths))
      .find((found) => found !== null && !isBeside(found));
  const allows = (allowed: string) => {
    const inside = folder ? pathInside(resolve(allowed), folder) : null;
    return hasStrictPaths ? inside === '' : inside !== null;
  };
  if (!folder || (allowedFolders.length > 0 && !allowedFolders.some(allows))) {
    throw refusal('no such repository');
  }
  const repository = openServedRepository(folder, { ...rules, strict: true });
  try {
    if (!rules.exportsAll && !existsSync(join(repository.gitDir, 'git-daemon-export-ok'))) {
      throw refusal('repository not exported');
    }
    const key = `daemon.${service === 'upload-archive' ? 'uploadarch' : service.replace('-', '')}`;
    const override = isOverridable ? repository.config.getBoolean(key) : undefined;
    if (!(override ?? isEnabled)) throw refusal('service not enabled');
    return repository;
  } catch (error) {
    repository.close();
    throw error;
  }
}
