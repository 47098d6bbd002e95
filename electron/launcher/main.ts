import { join } from 'node:path';
import { toFailure } from '../../core/format/errors';
import { version } from '../../package.json';
import { resolveDemo } from '../session/sample';
import { currentLaunch } from './launch';
import { checkMergeToolArguments } from './merge-tool-arguments';
import { parseOptions, usage } from './options';
import { runElectron } from './run-electron';

const appFolder = join(__dirname, '../..');

async function main(): Promise<void> {
  const options = parseOptions(process.argv.slice(2));
  if (options.action === 'help') return void process.stdout.write(usage);
  if (options.action === 'version') return console.log(`plait ${version}`);
  if (options.args[0] === 'mergetool' && options.args.length > 1)
    checkMergeToolArguments(options.args);
  options.args = await resolveDemo(options.args);
  if (options.action === 'electron') {
    const outcome = await runElectron(appFolder, options.args);
    if ('exitCode' in outcome) return void (process.exitCode = outcome.exitCode);
    console.error(`${outcome.problem}, so Plait is starting in the browser instead.`);
  }
  const { runBrowserHost } = await import('../browser/run');
  await runBrowserHost(appFolder, currentLaunch(options.args), options);
}

main().catch((error) => {
  const { code, message } = toFailure(error);
  console.error(`plait: ${message}`);
  process.exit(code === 'bad-argument' ? 129 : 1);
});
