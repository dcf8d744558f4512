export const fusionauthSections = {};
