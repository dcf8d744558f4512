export const communitySections = {};
