export const factsPreference = 'detail.showsLineage';
export const signaturesPreference = 'detail.checksSignatures';
