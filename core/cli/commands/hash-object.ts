import { readFileSync } from 'node:fs';
import { toBuffer, toByteString, type ByteString } from '../../format/bytes';
import { parseCommit } from '../../format/commit';
import { sha1 } from '../../format/hash';
import { hashObject } from '../../format/object';
import { choice, flag, text, UsageError } from '../../format/options';
import { parseTag } from '../../format/tag';
import { parseTree } from '../../format/tree';
import { pathInside } from '../../store/discovery';
import { readIndex } from '../../store/index-file';
import type { Converter } from '../../worktree/converter';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { inWorktree, pathsFromInput } from '../working-tree';

const parsers = { blob: null, commit: parseCommit, tree: parseTree, tag: parseTag };

function readArgument({ cwd }: Context, path: ByteString): Buffer {
  const isAbsolute = /^(\/|\w:[/\\])/.test(path);
  return readFileSync(toBuffer(isAbsolute ? path : `${toByteString(cwd)}/${path}`));
}

export default defineCommand({
  summary: 'Work out the id of an object, and store it if asked',
  usage: [
    '[-t <type>] [-w] [--path=<path> | --no-filters] [--stdin] [<file>...]',
    '[-t <type>] [-w] --stdin-paths',
  ],
  options: {
    type: choice('-t <type>', 'the type of the object', ['blob', 'commit', 'tree', 'tag']),
    write: flag('-w', 'store the object'),
    stdin: flag('--stdin', 'read the content from standard input'),
    stdinPaths: flag('--stdin-paths', 'read the names of files from standard input'),
    path: text('--path <path>', 'convert the content as though it were at this path'),
    raw: flag('--no-filters', 'do not convert the content'),
    literally: flag('--literally', 'do not check that the object is well formed'),
  },
  run(context, { options, operands }) {
    const { type = 'blob', write, stdinPaths, raw, literally } = options;
    if (stdinPaths && (options.stdin || operands.length > 0 || options.path !== undefined)) {
      throw new UsageError('--stdin-paths takes the place of --stdin, --path and files.');
    }
    if (raw && options.path !== undefined) throw new UsageError('--path undoes --no-filters.');
    const repository = write ? context.repository : context.repositoryIfAny;
    const hash = repository?.hash ?? sha1;
    const hashAll = (convert: (data: Buffer, typed?: ByteString) => Buffer) => {
      const print = (content: Buffer, typed = options.path) => {
        const data = convert(content, typed);
        const id = hashObject(type, data, hash);
        if (!literally) parsers[type]?.(data, id);
        if (write) context.repository.objects.write(type, data);
        context.stdout.line(id);
      };
      if (options.stdin) print(context.stdin.readAll());
      for (const path of stdinPaths ? pathsFromInput(context) : operands) {
        print(readArgument(context, path), options.path ?? path);
      }
    };
    if (!repository?.workTree || raw || literally || type !== 'blob')
      return hashAll((data) => data);
    inWorktree(context, (worktree) => {
      let converter: Converter | undefined;
      hashAll((data, typed) => {
        if (typed === undefined) return data;
        const path = pathInside(worktree.root, context.resolvePath(typed));
        converter ??= worktree.converter(readIndex(repository));
        return converter.toBlob(path ? toByteString(path) : typed, data, { isStoring: write });
      });
    });
  },
});
