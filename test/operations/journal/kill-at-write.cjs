// Preloaded into a child. With KILL_AT_WRITE=n it kills the child, with no chance to clean up, just
// before its nth write to disk. With COPY_AT_WRITES=folder it lets the child run, and copies to
// folder/n what that kill would have left, which spares a run for each write.
const fs = module.require('node:fs');

const { KILL_AT_WRITE, COPY_AT_WRITES } = process.env;
let writes = 0;
let isCopying = false;

/** Keeps every time, by which the journal tells a killed operation's files from later work. */
function copy(from, to) {
  const stats = fs.lstatSync(from);
  if (stats.isSymbolicLink()) {
    fs.symlinkSync(fs.readlinkSync(from), to);
  } else if (stats.isFile()) {
    fs.copyFileSync(from, to);
  } else {
    fs.mkdirSync(to, stats.mode);
    for (const name of fs.readdirSync(from)) copy(`${from}/${name}`, `${to}/${name}`);
  }
  fs.lutimesSync(to, stats.atimeMs / 1000, stats.mtimeMs / 1000);
}

function beforeWrite() {
  if (++writes === Number(KILL_AT_WRITE)) process.kill(process.pid, 'SIGKILL');
  if (!COPY_AT_WRITES) return;
  isCopying = true;
  copy('.', `${COPY_AT_WRITES}/${writes}`);
  isCopying = false;
}

function count(name, isWrite = () => true) {
  const original = fs[name];
  fs[name] = (...args) => {
    if (!isCopying && isWrite(...args)) beforeWrite();
    return original(...args);
  };
}

count('openSync', (_, flags) => /[wa+]/.test(String(flags)));
count('writeSync', (descriptor) => descriptor > 2);
count('writeFileSync', (_, data) => typeof data === 'string');
for (const name of 'rename unlink mkdir mkdtemp rmdir rm symlink link chmod truncate'.split(' ')) {
  count(`${name}Sync`);
}
