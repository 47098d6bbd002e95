import { createHash } from 'node:crypto';
import { toByteString, toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { formatAddressHeader, parseAddresses, spellAddress } from '../../format/mail/addresses';
import type { Address } from '../../format/mail/header-writing';
import { draftSettingsOf, storeDrafts } from '../../operations/mail/drafts';
import { composeMails } from '../../operations/mail/outgoing';
import { describeRoute, envelopeOf, sendMails } from '../../operations/mail/send';
import { sendConfigOf, sendSettingsOf, type Route } from '../../operations/mail/send-settings';
import { exportSeries } from '../../operations/patches/export-series';
import { describePullRequest } from '../../operations/patches/pull-request';
import { isRepositoryScope, type Config } from '../../store/config/config';
import { listRemoteRefs } from '../../transport/client/connect';
import type { TransportScope } from '../../transport/scope';
import type { Progress } from '../contract/call';
import type { Addressing, mailCalls, SeriesRequest } from '../contract/patches';
import type { CallContext, Handlers } from '../handler';
import { reading, type Scope } from '../operations/scope';
import { WindowPrompter } from '../remotes/prompter';
import { seriesFor } from './series';

type Context = CallContext<Progress>;

function transportScope(scope: Scope, { report, ask }: Context): TransportScope {
  return {
    programs: scope.programs,
    throwIfCancelled: scope.throwIfCancelled,
    onProgress: report,
    onWarning: (message) => scope.warnings.push(message),
    prompter: new WindowPrompter(ask),
  };
}

/** A password of the user's own never goes to a server that the repository chose. */
function mayUsePassword(config: Config, passwordKey: string, serverKeys: string[]): boolean {
  const isRepositorys = (key: string) => isRepositoryScope(config.entry(key)?.scope ?? 'global');
  return isRepositorys(passwordKey) || !serverKeys.some(isRepositorys);
}

function warningsAbout(route: Route): string[] {
  if (!('smtp' in route)) return [];
  const { encryption, user, certificates } = route.smtp;
  if (encryption === 'none')
    return user ? ['The connection is not encrypted, so your password travels in the clear.'] : [];
  return certificates === ''
    ? ["The server's certificate will not be checked, as sendemail.smtpSslCertPath is empty."]
    : [];
}

function planMail(
  scope: TransportScope,
  context: Context,
  series: SeriesRequest,
  addressing: Addressing,
) {
  const { repository } = context;
  const { from, to, cc, inReplyTo, server } = addressing;
  const typed = {
    from,
    to,
    cc,
    inReplyTo: inReplyTo.trim(),
    ...(server && {
      sendmailCmd: '',
      smtpServer: server.host.trim(),
      smtpServerPort: server.port.trim(),
      smtpEncryption: server.encryption,
      smtpUser: server.user.trim(),
    }),
  };
  const overrides = Object.fromEntries(
    Object.entries(typed).map(([name, it]) => [name, toByteString(it)]),
  );
  const config = sendConfigOf(repository);
  if (server && /^$|[/\\]/.test(server.host.trim())) {
    throw new PlaitError(
      'bad-argument',
      'Give the name of the mail server, such as smtp.example.org.',
    );
  }
  const settings = sendSettingsOf(repository, overrides);
  const { route } = settings;
  const serverKeys = ['smtpServer', 'smtpEncryption', 'smtpSslCertPath'].map(
    (name) => `sendemail.${name}`,
  );
  const isUsual = !server || toByteString(server.host) === config.get('sendemail.smtpServer');
  if ('smtp' in route && !(isUsual && mayUsePassword(config, 'sendemail.smtpPass', serverKeys))) {
    route.smtp.password = undefined;
  }
  if ('sendmail' in route) scope.programs.assertMayRun(route.sendmail.program);
  const { ids, options } = seriesFor(context, series);
  const exported = exportSeries(repository, ids, {
    ...options,
    thread: undefined,
    from: undefined,
  });
  const mails = composeMails(
    scope,
    Array.from(exported, ({ text }) => text),
    settings,
  );
  const facts = [
    describeRoute(route),
    mails.map((mail) => [mail.subject, envelopeOf(mail, settings), mail.body]),
  ];
  return {
    settings,
    mails,
    fingerprint: createHash('sha256').update(JSON.stringify(facts)).digest('hex'),
  };
}

export const handlers: Handlers<keyof typeof mailCalls> = {
  'patches.planMail': (input, context) =>
    reading(input, context, (scope) => {
      const plan = planMail(
        transportScope(scope, context),
        context,
        input.series,
        input.addressing,
      );
      const { settings, mails, fingerprint } = plan;
      const spell = (people: Address[]) => people.map((it) => toDisplayText(spellAddress(it)));
      return {
        from: spell([settings.from])[0],
        route: describeRoute(settings.route),
        warnings: warningsAbout(settings.route),
        mails: mails.map(({ subject, to, cc, bcc, added }) => ({
          subject: toDisplayText(subject),
          ...{ to: spell(to), cc: spell(cc), bcc: spell(bcc), added: spell(added) },
        })),
        fingerprint,
      };
    }),

  'patches.send': (input, context) =>
    reading(input, context, async (scope) => {
      const transport = transportScope(scope, context);
      const { settings, mails, fingerprint } = planMail(
        transport,
        context,
        input.series,
        input.addressing,
      );
      if (fingerprint !== input.fingerprint) {
        const message =
          'The patches or their recipients have changed since you saw them. Nothing was sent. Review them again.';
        throw new PlaitError('changed-meanwhile', message);
      }
      await sendMails(transport, mails, settings);
      return scope.warnings;
    }),

  'patches.draft': (input, context) =>
    reading(input, context, async (scope) => {
      const { repository } = context;
      const { addressing } = input;
      const settings = draftSettingsOf(scope.programs);
      const serverKeys = ['imap.host', 'imap.tunnel', 'imap.sslVerify'];
      if (!mayUsePassword(repository.config, 'imap.pass', serverKeys))
        settings.server.password = undefined;
      const [[from], to, cc] = [addressing.from, addressing.to, addressing.cc].map((it) =>
        parseAddresses(toByteString(it)),
      );
      const { ids, options } = seriesFor(context, input.series);
      const headers = [
        ...(options.headers ?? []),
        formatAddressHeader('To', to),
        formatAddressHeader('Cc', cc),
      ];
      const mails = exportSeries(repository, ids, {
        ...options,
        ...{
          from,
          to: [],
          cc: [],
          headers: headers.filter(Boolean),
          thread: options.thread ?? 'shallow',
        },
        inReplyTo: toByteString(addressing.inReplyTo.trim()),
      });
      await storeDrafts(
        transportScope(scope, context),
        Array.from(mails, ({ text }) => text),
        settings,
      );
      return null;
    }),

  'patches.pullRequest': (input, context) =>
    reading(input, context, (scope) => {
      const [start, end, remote] = [input.since, input.until, input.remote].map((it) =>
        toByteString(it.trim()),
      );
      const advertised = input.asksRemote
        ? listRemoteRefs(transportScope(scope, context), remote).refs
        : undefined;
      const { text, problem } = describePullRequest(
        context.repository,
        { start, end, remote },
        advertised,
      );
      return { text: toDisplayText(text), problem };
    }),
};
