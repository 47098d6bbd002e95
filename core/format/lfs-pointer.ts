export const largestLfsPointer = 1024;

/** The file that a Git LFS pointer stands for; undefined for any other content. */
export function parseLfsPointer(data: Buffer): { oid: string; size: number } | undefined {
  if (data.length > largestLfsPointer) return undefined;
  const pointer =
    /^version https:\/\/git-lfs\.github\.com\/spec\/v1\n(?:ext-.*\n)*oid sha256:([0-9a-f]{64})\nsize (\d+)\n$/;
  const [, oid, size] = pointer.exec(data.toString('latin1')) ?? [];
  return oid ? { oid, size: Number(size) } : undefined;
}

/** Whether a `.gitattributes` file sends anything through Git LFS. */
export function namesLfsFilter(attributes: Buffer): boolean {
  return /^[^#\n]*\sfilter=lfs(\s|$)/m.test(attributes.toString('latin1'));
}
