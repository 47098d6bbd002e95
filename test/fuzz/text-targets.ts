import { toBuffer } from '../../core/format/bytes';
import { readGreeting } from '../../core/transport/client/greeting';
import { receiveObjects } from '../../core/transport/client/receiving';
import { sendPack } from '../../core/transport/client/send-pack';
import { SmartSource } from '../../core/transport/client/smart-source';
import { PacketReader } from '../../core/transport/packet-reader';
import { packetOf, packetsIn, resealed } from './containers';
import { browse, type Target, type Trial } from './trial';

/** What people type, and what arrives in a stream. No sample names a program or an address. */

const config = `[core]
\trepositoryformatversion = 1
\tabbrev = 9 ; a comment
\tautocrlf = input
\twhitespace = trailing-space,tabwidth=4
\tcommentChar = ";"
\tcompression = 1
\tbigFileThreshold = 1m
\tquotePath
[extensions]
\tobjectFormat = sha1
[includeIf "onbranch:ma*"]
\tpath = ../.gitmodules
[branch "main"]
\tremote = origin
\tmerge = refs/heads/one
[remote "origin"]
\tfetch = +refs/heads/*:refs/remotes/origin/*
[diff]
\tcontext = 3
\trenameLimit = 100
\tstatGraphWidth = 20
[diff "cpp"]
\txfuncname = "^(line [0-9]+\\\\b.*)$"
[log]
\tdate = "format:%Y\\t%m \\
 %d"
[format]
\tpretty = %h %<(20,trunc)%s %b%C(bold red)%ad
[color "diff"]
\told = "#ff0000 ul"
[pack]
\twindow = 10
\tdepth = 50
[index]
\tversion = 4
[gc]
\tpruneExpire = 2.weeks.ago
[i18n]
\tlogOutputEncoding = latin1
`;

const revisions = [
  ...['main~1^2', 'outer^{}^{tree}:src/c.c', 'main@{1}', '@{-1}', '@{upstream}', ':/Add [ot]+'],
  ...[
    'main@{2 days ago}',
    'HEAD@{2023-11-14 22:20:00 +0100}',
    'main^{/(First|x){1,2}}',
    ':0:a.txt',
  ],
  ...['v1..main', 'one...two', 'main^@', 'main^-2', 'main^!', '^v1', 'v1-1-gabcd', 'main:./src/'],
];

function changePacket(trial: Trial, stream: string) {
  if (trial.random.chance(0.2)) return trial.mutate(stream);
  const packets = packetsIn(stream);
  const at = trial.random.below(packets.length);
  const tokens = ['deepen ', 'deepen-since ', 'deepen-not ', 'filter tree:', 'ERR ', 'ACK ', 'ng '];
  packets[at] = trial.random.chance(0.2)
    ? trial.random.pick([...packets, '', '0001', '0002'])
    : packetOf(trial.mutate(packets[at].slice(4), tokens));
  return packets.join('');
}

/** Plays back what Git's server said. */
function playback(stream: string) {
  const chunks = [toBuffer(stream)];
  const reader = new PacketReader(() => chunks.pop() ?? null);
  return { isStateless: false, greeting: reader, request: () => reader, close() {} };
}

const patchTokens = [
  ...['diff --git a/x b/x\n', '@@ -0,0 +1 @@\n', '\\ No newline at end of file\n', '/dev/null'],
  ...['new file mode 160000\n', 'deleted file mode 100644\n', 'copy from a.txt\n', 'literal 0\n'],
];
const atFirstCommit = (trial: Trial) => trial.run(['reset', '-q', '--hard', 'v1']);

export const textTargets: Record<string, Target> = {
  config: {
    repository: 'packed',
    async attempt(trial) {
      trial.write('.git/config', trial.mutate(config, ['[a "', 'true', 'k', 'g', 'auto', 'never']));
      if (trial.random.chance(0.2)) await browse(trial);
      await trial.runSome(2, [
        ...[
          'config --list --show-origin',
          'log -p --stat --color=never',
          'branch -vv',
          '!status -sb',
        ],
        ...['!config diff.cpp.binary true', '!config --remove-section log', '!gc -q', '!add .'],
      ]);
    },
  },
  'attributes and ignore rules': {
    repository: 'packed',
    async attempt(trial) {
      const path = trial.find(/^\.(gitattributes|gitignore|mailmap|gitmodules)$/);
      const tokens = [
        'working-tree-encoding=',
        'ident',
        'binary',
        '[[:',
        ':]]',
        '[!',
        'both',
        '**/',
      ];
      trial.write(path, trial.mutate(trial.read(path), tokens));
      await trial.runSome(3, [
        ...[
          'check-attr -a src/c.c src/x/a.txt',
          'check-ignore -vn a.o out/x src/t',
          'shortlog -e main',
        ],
        ...['ls-files -oi --exclude-standard', '!status --ignored', '!add -A', 'submodule status'],
      ]);
    },
  },
  revision: {
    repository: 'packed',
    async attempt(trial) {
      const tokens = ['^{', '@{', '^{commit}', '..', '^0', '@{u}', '@{0}', ':/', 'ago', 'main'];
      const revision = trial.mutate(trial.random.pick(revisions), tokens);
      await trial.run(['rev-parse', '--symbolic-full-name', revision]);
      await trial.run(['rev-list', '--stdin'], `${revision}\n`);
      await trial.opened((it) => trial.call(it, 'history.resolve', { revision }));
    },
  },
  'options of log': {
    repository: 'packed',
    attempt(trial) {
      const [flag, value] = trial.random.pick([
        ['--format=', '%h %<|(20,mtrunc)%s%b%x41%C(auto,red)%(trailers:key=a,only)%+d'],
        ['--date=format:', '%Y-%m-%d %-e %10s %Ec'],
        ['--since=', 'last friday 3 weeks ago 5pm'],
        ['--grep=', '^\\(Add\\|[[:upper:]]\\)\\{1,3\\}.*\\<one$'],
        ['-L', '/line 2/,+3:a.txt'],
        [':', '(glob,icase,attr:text)**/[a-c]*.c'],
      ]);
      return trial.run(['log', flag + trial.mutate(value)]);
    },
  },
  patch: {
    repository: 'packed',
    prepare: atFirstCommit,
    attempt(trial) {
      const readers = ['apply --check', 'apply --stat --summary', 'apply --check -R --recount'];
      const writers = ['!apply', '!apply --3way', '!apply --whitespace=fix -C1'];
      const patch = trial.mutate(trial.samples.patch, patchTokens);
      return trial.runSome(2, [...readers, ...writers, 'patch-id'], patch);
    },
  },
  mailbox: {
    repository: 'packed',
    prepare: atFirstCommit,
    attempt(trial) {
      const mailbox = trial.mutate(
        trial.samples[trial.random.pick(['mailbox', 'mailbox-attached'])],
        [
          ...['=?utf-8?b?QQ==?=', '=?x?q?=', 'Content-Transfer-Encoding: base64\n', '-- >8 --\n'],
          ...['Content-Type: multipart/mixed; boundary=edge\n\n--edge\n', 'Re: ', '[PATCH] '],
        ],
      );
      const commands = [
        '!am -q',
        '!am -q3 --scissors',
        '!mailinfo message patch',
        '!mailsplit -o.',
      ];
      return trial.runSome(1, commands, mailbox);
    },
  },
  'fast-import': {
    repository: 'packed',
    attempt(trial) {
      const stream = trial.mutate(trial.samples.export, [
        ...['deleteall\n', 'C src a.txt\n', 'R "" x\n', 'D src\n', 'ls "src"\n', 'cat-blob :1\n'],
        ...['merge :1\n', 'N :1 :8\n', 'M 040000 :1 ', 'checkpoint\n', 'data <<E\n', 'a/'],
      ]);
      return trial.runSome(1, ['!fast-import --quiet --force'], stream);
    },
  },
  bundle: {
    repository: 'packed',
    attempt(trial) {
      const { bundle } = trial.samples;
      const end = bundle.indexOf('\n\n') + 2;
      const [header, pack] = [bundle.slice(0, end), bundle.slice(end)];
      trial.write(
        'b',
        trial.random.chance(0.8)
          ? trial.mutate(header, ['@filter=blob:none\n', 'sha256', 'HEAD']) + pack
          : header + resealed(pack, trial.mutate),
      );
      const commands = ['bundle verify b', 'ls-remote b', '!bundle unbundle b'];
      return trial.runSome(2, [...commands, '!fetch -q b refs/*:refs/copy/*']);
    },
  },
  'requests to a server': {
    repository: 'packed',
    attempt(trial) {
      const kind = trial.random.pick(['0', '2', 'push']);
      if (kind === 'push') trial.willWrite();
      return trial.run(
        [kind === 'push' ? 'receive-pack' : 'upload-pack', '.'],
        changePacket(trial, trial.samples[`request-${kind}`]),
        kind === '2' ? { GIT_PROTOCOL: 'version=2' } : {},
      );
    },
  },
  'answers of a server': {
    repository: 'packed',
    attempt(trial) {
      const kind = trial.random.pick(['0', '2', 'push']);
      const connection = playback(changePacket(trial, trial.samples[`answer-${kind}`]));
      trial.willWrite();
      return trial.opened((repository) => {
        const scope = {};
        const tip = repository.refs.resolve('HEAD')!;
        if (kind === 'push') {
          const order = {
            commands: [{ name: 'refs/heads/pushed', from: null, to: tip }],
            options: [],
          };
          return sendPack(scope, repository, connection, readGreeting(connection.greeting), order);
        }
        const source = new SmartSource(scope, connection, () => connection);
        source.listRefs();
        receiveObjects(scope, repository, source, { wants: [tip], deepening: { depth: 2 } });
      });
    },
  },
};
