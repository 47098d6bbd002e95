/**
 * Thrown by decoders that do not know what they are decoding. The message is a clause such as
 * "it is cut short"; the caller turns it into a PlaitError that names the object or file.
 */
export class MalformedData extends Error {
  constructor(
    reason: string,
    /** More input might have completed it. */
    readonly truncated = false,
  ) {
    super(reason);
  }
}
