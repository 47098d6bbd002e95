/** The size of a sweep: `quick`, or `full` when PLAIT_TEST_THOROUGH is set. */
export const sweep = <T>(quick: T, full: T) => (process.env.PLAIT_TEST_THOROUGH ? full : quick);
