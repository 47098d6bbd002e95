// Preloaded into a child: before each write to disk, copies the repository as a kill would leave it.
// One run thus stands for a kill at every write. Only states that differ outside scratch files are kept.
const fs = module.require('node:fs');

const isScratch = /^\.git\/(objects|plait-undo|hooks|rebase-merge\.tmp)|\.lock$/;
const seen = new Set();
let isCopying = false;

function copyIfNew() {
  if (isCopying) return;
  isCopying = true;
  const state = fs
    .readdirSync('.', { recursive: true })
    .filter((name) => !isScratch.test(name) && fs.statSync(name).isFile())
    .map((name) => `${name} ${fs.readFileSync(name, 'latin1')}`)
    .join('\0');
  if (!seen.has(state)) {
    fs.cpSync('.', `${process.env.COPIES}/${String(seen.size).padStart(3, '0')}`, {
      recursive: true,
    });
    seen.add(state);
  }
  isCopying = false;
}

for (const name of 'open write writeFile rename unlink mkdir rmdir rm symlink link chmod'.split(
  ' ',
)) {
  const original = fs[`${name}Sync`];
  fs[`${name}Sync`] = (...args) => {
    if (name !== 'open' || /[wa+]/.test(String(args[1]))) copyIfNew();
    return original(...args);
  };
}
