import { writeFileSync } from 'node:fs';
import { toByteString, toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import {
  badOptionValue,
  flag,
  integer,
  list,
  option,
  text,
  UsageError,
  type OptionValues,
} from '../../format/options';
import { receivePushes } from '../../operations/receive-push';
import { isFolder } from '../../store/disk/files';
import { Daemon, gitPort, type Visit } from '../../transport/serving/daemon';
import {
  answerDaemonClient,
  openExported,
  serviceNames,
  type DaemonPolicy,
  type ExportRules,
  type ServiceName,
} from '../../transport/serving/daemon-request';
import { serveUploadArchive } from '../../transport/serving/upload-archive';
import { serveUploadPack } from '../../transport/serving/upload-pack';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { converse } from '../packs/serving';

type Switches = Partial<Record<ServiceName, boolean>>;

const servers = {
  'upload-pack': serveUploadPack,
  'receive-pack': receivePushes,
  'upload-archive': serveUploadArchive,
};

const serviceSwitch = (spelling: string, help: string, value: boolean) =>
  option<Switches>(`${spelling} <service>`, help, (use, before) => {
    const name = serviceNames.find((it) => it === use.value);
    if (!name) throw badOptionValue(use, serviceNames.join(' or '));
    return { ...before, [name]: value };
  });

const options = {
  listen: list('--listen <host>', 'listen only on this address; may be repeated'),
  port: integer('--port <n>', `in place of ${gitPort}; 0 picks a free one`),
  inetd: flag('--inetd', 'serve one client over standard input and output'),
  basePath: text('--base-path <folder>', "what clients' paths are relative to"),
  isBasePathRelaxed: flag('--base-path-relaxed', 'failing that, try the path as it is'),
  hasStrictPaths: flag('--strict-paths', 'serve only the exact folders listed'),
  exportsAll: flag('--export-all', 'also serve repositories without git-daemon-export-ok'),
  enabled: [
    ...serviceSwitch('--enable', 'turn on upload-pack, receive-pack or upload-archive', true),
    ...serviceSwitch('--disable', 'turn one off', false),
  ],
  overridable: [
    ...serviceSwitch('--allow-override', "let a repository's settings turn it on or off", true),
    ...serviceSwitch('--forbid-override', 'do not', false),
  ],
  initTimeoutSeconds: integer('--init-timeout <seconds>', 'how long a client may take to ask'),
  timeoutSeconds: integer('--timeout <seconds>', 'how long it may keep the server waiting'),
  maxConnections: integer('--max-connections <n>', '32 by default; 0 is no limit'),
  isInformative: flag('--[no-]informative-errors', 'tell clients why they are refused'),
  verbose: flag('--verbose', 'log each request'),
  pidFile: text('--pid-file <file>', 'write the process id here'),
  reuseAddress: flag('--reuseaddr', 'accepted; always on'),
};
type Values = OptionValues<typeof options>;

function policyOf(context: Context, values: Values, folders: string[]): DaemonPolicy {
  const basePath = values.basePath === undefined ? undefined : context.resolvePath(values.basePath);
  if (basePath !== undefined && !isFolder(basePath)) {
    throw new PlaitError('not-found', `The base path ${basePath} is not a folder.`);
  }
  const service = (name: ServiceName) => ({
    isEnabled: values.enabled?.[name] ?? name === 'upload-pack',
    isOverridable: values.overridable?.[name] ?? true,
  });
  const rules: ExportRules = {
    ...{ ...values, basePath, env: context.env, configOverrides: context.configOverrides },
    allowedFolders: folders.map((folder) => context.resolvePath(folder)),
    services: {
      'upload-pack': service('upload-pack'),
      'receive-pack': service('receive-pack'),
      'upload-archive': service('upload-archive'),
    },
  };
  return {
    isInformative: values.isInformative,
    admit: (request) => ({
      repository: openExported(rules, request),
      serve: servers[request.service],
    }),
  };
}

function logLine({ client, request, isOver, failure }: Visit, verbose = false): string {
  const subject = request ? `${client} ${request.service} ${JSON.stringify(request.path)}` : client;
  if (failure) return `${subject}: ${failure.message}\n`;
  return verbose && !isOver ? `${subject}\n` : '';
}

export default defineCommand({
  summary: 'Serve repositories over git://, read-only unless told otherwise',
  usage: ['[<options>] [<allowed-folder>...]'],
  options,
  async run(context, { options: values, operands }) {
    const { port = gitPort, listen, verbose } = values;
    if (values.hasStrictPaths && operands.length === 0) {
      throw new UsageError('--strict-paths needs the folders to serve.');
    }
    if (port < 0 || port > 65535) throw new UsageError('A port is a number from 0 to 65535.');
    const policy = policyOf(context, values, operands);
    if (values.inetd) {
      if (
        (listen ?? values.port ?? values.timeoutSeconds ?? values.initTimeoutSeconds) !== undefined
      ) {
        throw new UsageError('--inetd does not go with --listen, --port or a timeout.');
      }
      let isPush = false;
      const start: Parameters<typeof converse>[1] = (own) =>
        answerDaemonClient(policy, ({ service }) => {
          isPush = service === 'receive-pack';
          return own;
        });
      return converse(context, start, () => isPush);
    }
    const log = (line: string) => line && context.writeError(toByteString(line));
    const daemon = await Daemon.start({
      ...{ ...values, ...policy, port },
      hosts: listen?.map(toDisplayText) ?? [undefined],
      onVisit: (visit) => log(logLine(visit, verbose)),
    });
    try {
      if (values.pidFile) writeFileSync(context.resolvePath(values.pidFile), `${process.pid}\n`);
      if (verbose || port === 0) log(`Listening on port ${daemon.port}\n`);
      await new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop));
    } finally {
      await daemon.stop();
    }
  },
});
