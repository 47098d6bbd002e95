import { run } from '../../../core/cli/run';
import { toByteString } from '../../../core/format/bytes';

/** Runs a plait-git command, and tells what it cost since the process started. */
async function main([cwd, ...args]: string[]) {
  let bytes = 0;
  const status = await run(args.map(toByteString), {
    cwd,
    env: process.env,
    stdin: () => 0,
    stdout: (output) => void (bytes += output.length),
    stderr: (output) => void process.stderr.write(output),
  });
  if (status !== 0) throw new Error(`plait-git ${args.join(' ')} exited ${status}`);
  const megabytes = process.resourceUsage().maxRSS / 1024;
  console.log(JSON.stringify({ time: performance.now(), megabytes, bytes }));
}

void main(process.argv.slice(2));
