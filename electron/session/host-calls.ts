import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { toDisplayText } from '../../core/format/bytes';
import { PlaitError } from '../../core/format/errors';
import type { HostCallName, OutputOf, ParsedInputOf } from '../../core/service/contract';
import { resolveFromHome } from '../../core/service/typed-paths';
import { version } from '../../package.json';
import { environmentFor } from '../launcher/launch';
import { locateRepository, welcome } from './destination';
import { listFolders } from './folders';
import { makeSample } from './sample';
import { noRepository } from './session';
import type { AppWindow, Windows } from './shell';

type Answer<Name extends HostCallName> = OutputOf<Name> extends null ? void : OutputOf<Name>;
type HostHandler<Input, Output> = (
  input: Input,
  window: AppWindow,
  application: Windows,
) => Output | Promise<Output>;

const config = () => import('../../core/service/settings/config');

const handlers: { [Name in HostCallName]: HostHandler<ParsedInputOf<Name>, Answer<Name>> } = {
  'app.start': (_, { session, shell }, { settings }) => ({
    host: shell.host,
    platform:
      process.platform === 'darwin' || process.platform === 'win32' ? process.platform : 'linux',
    version,
    repository: session.opened,
    isMergeTool: session.destination.mergeTool !== undefined,
    failure: session.destination.failure,
    notices: [...settings.notices.splice(0), ...session.notices.splice(0)],
    preferences: settings.values.preferences,
  }),
  'app.showWindow': (_, { shell }) => shell.show?.(),
  'app.setPreference': ({ key, value }, window, { settings, windows }) => {
    settings.change(({ preferences }) => {
      if (value === undefined) delete preferences[key];
      else preferences[key] = value;
    });
    for (const other of windows) {
      if (other !== window) other.session.emit('preference-changed', { key, value });
    }
  },
  'app.setMenu': ({ items }, { shell }) => shell.setMenu(items),
  'app.setTheme': ({ theme }, { shell }, { settings }) => {
    if (settings.values.theme !== theme) settings.change((values) => (values.theme = theme));
    shell.setTheme(theme);
  },
  'app.setZoom': ({ factor }, { shell }) => shell.setZoom(factor),

  'userConfig.list': async () => (await config()).listUserConfig(environmentFor({})),
  'userConfig.change': async (change) =>
    (await config()).changeUserConfig(environmentFor({}), change),

  'prompt.answer': ({ id, answer }, { session }) => session.prompts.answer(id, answer),
  'logins.list': (_input, _window, { logins }) => logins.list(),
  'logins.forget': (account, _, { logins }) => {
    logins.forget(account);
    return logins.list();
  },

  'app.recentRepositories': (_input, _window, { settings }) => settings.values.recent,
  'app.forgetRepository': ({ path }, _, { settings }) => {
    settings.change((values) => {
      values.recent = values.recent.filter((recent) => recent.path !== path);
    });
    return settings.values.recent;
  },
  'app.openRepository': ({ path }, window, application) =>
    application.open(locateRepository(resolveFromHome(path)), window),
  'app.createRepository': async ({ parent, name, branch }, window, application) => {
    const { createRepository } = await import('../../core/service/settings/new-repository');
    const path = createRepository(resolveFromHome(parent), name, branch, environmentFor({}));
    application.open(locateRepository(path), window);
  },
  'app.openSample': async (_, window, application) =>
    application.open(locateRepository(await makeSample()), window),
  'app.chooseFolder': ({ title }, { shell }) => shell.chooseFolder(title),
  'app.saveFile': async ({ name, base64 }, { shell }) => {
    const path = await shell.chooseFileToSave(basename(name));
    if (path === null) return null;
    const { fileBehind, replaceFile } = await import('../../core/store/disk/lock-file');
    replaceFile(fileBehind(path), Buffer.from(base64, 'base64'), {
      suffix: `.${process.pid}.part`,
    });
    return path;
  },
  'app.listFolders': ({ path = '~' }) => listFolders(resolveFromHome(path)),

  'app.newWindow': (_, window, application) => void application.newWindow(welcome, window),
  'app.closeWindow': (_, { shell }) => shell.close(),
  'app.copyText': ({ text }, { shell }) => shell.copyText(text),
  'app.openLink': ({ url }, { shell }) => shell.openLink(new URL(url).href),
  'app.revealFile': ({ path }, { session, shell }) => {
    if (!session.opened) throw noRepository();
    return shell.revealFile(nearestExisting(session.opened.path, toDisplayText(path)));
  },

  'mergetool.open': async (_, window) => (await mergeToolOf(window).files()).open(),
  'mergetool.version': async (_, window) => (await mergeToolOf(window).files()).version(),
  'mergetool.save': async ({ content, version }, window) =>
    (await mergeToolOf(window).files()).save(content, version),
  'mergetool.finish': async ({ isResolved, take }, window) => {
    if (take) (await mergeToolOf(window).files()).take(take);
    mergeToolOf(window).finish(isResolved);
  },
};

function mergeToolOf({ session: { destination } }: AppWindow) {
  if (destination.mergeTool) return destination.mergeTool;
  throw new PlaitError('bad-argument', 'This window was not opened by plait mergetool.');
}

/** `input` has been checked against the contract. */
export function answerHostCall(
  name: string,
  input: unknown,
  window: AppWindow,
  application: Windows,
): unknown {
  const handler = handlers[name as HostCallName] as HostHandler<unknown, unknown>;
  return handler(input, window, application);
}

/** A file of an old commit may be gone, and then its folder is the next best thing. */
function nearestExisting(top: string, path: string): string {
  if (path.split(/[/\\]/).includes('..')) {
    throw new PlaitError('unsafe-path', `${path} leads out of the repository, so it is not shown.`);
  }
  let target = join(top, path);
  while (target.length > top.length && !existsSync(target)) target = dirname(target);
  return target;
}
