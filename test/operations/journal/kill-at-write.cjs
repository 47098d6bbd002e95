// Preloaded into a child: kills it, with no chance to clean up, just before its nth write to disk.
const fs = module.require('node:fs');

let left = Number(process.env.KILL_AT_WRITE);

function count(name, isWrite = () => true) {
  const original = fs[name];
  fs[name] = (...args) => {
    if (isWrite(...args) && --left === 0) process.kill(process.pid, 'SIGKILL');
    return original(...args);
  };
}

count('openSync', (_, flags) => /[wa+]/.test(String(flags)));
count('writeSync', (descriptor) => descriptor > 2);
count('writeFileSync', (_, data) => typeof data === 'string');
for (const name of 'rename unlink mkdir mkdtemp rmdir rm symlink link chmod truncate'.split(' ')) {
  count(`${name}Sync`);
}
