import { secretsMatch } from "../http/credentials.ts";
import type { Application } from "../oauth/applications.ts";
import type { Subject } from "../oauth/profile.ts";
import type { Store } from "../state/store.ts";
import { type Registration, type User, users } from "./tables.ts";
import { tenantOf } from "./tenants.ts";

/** Login ids are unique within a tenant, in any letter case. */
export const loginKey = (tenantId: string, loginId: string): string => `${tenantId} ${loginId.toLowerCase()}`;

const byEmail = ({ tenant_id, profile }: User): string | undefined =>
  profile.email && loginKey(tenant_id, profile.email);
const byUsername = ({ tenant_id, profile }: User): string | undefined =>
  profile.username && loginKey(tenant_id, profile.username);

export function findByLoginId(store: Store, tenantId: string, loginId: string): User | undefined {
  const key = loginKey(tenantId, loginId);
  return store.table(users).find(byEmail, key) ?? store.table(users).find(byUsername, key);
}

/** The user as the authorization server and the journal see them, if they may sign in. */
export function asSubject(user: User | undefined): (User & Subject) | undefined {
  return user?.active
    ? { ...user, username: user.profile.email ?? user.profile.username ?? user.id }
    : undefined;
}

export type SignedInUser = NonNullable<ReturnType<typeof asSubject>>;

export function subjectById(store: Store, id: string): SignedInUser | undefined {
  return asSubject(store.table(users).get(id));
}

export function subjectByName(store: Store, client: Application, loginId: string): SignedInUser | undefined {
  return asSubject(findByLoginId(store, tenantOf(store, client).id, loginId));
}

export function hasPassword(user: User, password: string): boolean {
  return user.password !== undefined && secretsMatch(password, user.password);
}

export function registrationOf(user: User, applicationId: string): Registration | undefined {
  return user.registrations.find((registration) => registration.application_id === applicationId);
}
