// Every account has a unique address, so one that has lost its own gets a stand-in. No ".invalid" name exists.
const DOMAIN = "@no-address.invalid";

export const standInAddress = (userId: string): string => userId + DOMAIN;

export const hasNoAddress = ({ email }: { email: string }): boolean => email.endsWith(DOMAIN);
