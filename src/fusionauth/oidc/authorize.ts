import type { Call } from "../../http/call.ts";
import { Rejection } from "../../http/errors.ts";
import { type AuthorizeRequest, authorizeStep, errorPage, redirectWithCode } from "../../oauth/authorize.ts";
import { refuse } from "../../scopes/decision.ts";
import { type Answers, type Question, questionsAbout, settles, withoutDeclined } from "../policy/consent.ts";
import { checkPassword, registrationOf } from "../users.ts";
import { CARRIED_PARAMS, consentField, consentPage, loginPage } from "./pages.ts";
import { oidc, scopeRulesOf } from "./profile.ts";
import { checkResponseMode, type Prompts, readPrompts } from "./prompts.ts";
import { NO_ANSWERS, recallAnswers, rememberAnswers } from "./remembered-consent.ts";
import {
  issueTicket,
  redeemTicket,
  resumeSession,
  startSession,
  type Visitor,
  withSessionCookie,
} from "./sessions.ts";
import type { SignIn } from "./sign-in.ts";
import { ReasonedError } from "./wording.ts";

/** An authorize request that passed every check, and what its user must be asked. */
interface Flow {
  readonly call: Call;
  readonly request: AuthorizeRequest;
  readonly prompts: Prompts;
  readonly questions: readonly Question[];
  readonly requiresRegistration: boolean;
}

/** The first request, or the login page's form. */
export function authorize(call: Call): Promise<Response> {
  return step(call, (flow) => {
    if (hasCredentials(flow)) {
      const visitor = signIn(flow);
      return withSessionCookie(askOrFinish(flow, visitor, "PASSWORD"), visitor);
    }
    const visitor = resumeSession(call, flow.request.client);
    if (visitor && isRecentEnough(flow, visitor)) return askOrFinish(flow, visitor, "PING");
    if (!flow.prompts.none) return loginPage(call, flow.request);
    const description = "The user is required to complete authentication.";
    throw new ReasonedError("login_required", "authentication_required", description);
  });
}

/** The consent page's form. A script may send a login id and a password in place of the page's ticket. */
export function consent(call: Call): Promise<Response> {
  return step(call, (flow) => {
    const visitor = hasCredentials(flow) ? signIn(flow) : requireTicket(flow);
    requireRegistration(flow, visitor);
    const answers = readAnswers(flow);
    const response = finish(flow, visitor, "PASSWORD", answers);
    rememberAnswers(call, flow.request.client, visitor.user, answers);
    return response;
  });
}

function step(call: Call, proceed: (flow: Flow) => Response): Promise<Response> {
  const reply = authorizeStep(call, oidc, (request) => {
    checkResponseMode(request.params);
    const rules = scopeRulesOf(call.store, request.client);
    return proceed({
      call,
      request,
      prompts: readPrompts(request.params),
      questions: questionsAbout(rules, request.scopes),
      requiresRegistration: rules.settings.requireRegistration,
    });
  });
  // A failed login is a 200, which Elysia's error hook would turn into a 500.
  return reply.catch((error) => call.fail(error));
}

/** The clock can be set back, which must not make a session younger than new. */
function isRecentEnough({ call, prompts }: Flow, { session }: Visitor): boolean {
  return Math.max(0, call.now() - session.authenticated_at) < prompts.maxAgeMs;
}

/** Never from a query, which ends up in logs and in a browser's history. */
function hasCredentials({ call, request: { params } }: Flow): boolean {
  return call.method === "POST" && (params.get("loginId") ?? params.get("password")) !== undefined;
}

function signIn({ call, request }: Flow): Visitor {
  const { client, params } = request;
  const user = checkPassword(call.store, client, params.get("loginId") ?? "", params.get("password") ?? "");
  if ("allowed" in user) throw new Rejection(loginPage(call, request, "Invalid login credentials."), user);
  return startSession(call, user);
}

/** A ticket is good only for the request and the questions that its page showed. */
function purposeOf({ request, questions }: Flow): string {
  const asked = questions.map(({ scope, required }) => [scope, required]);
  // A browser rewrites the line ends in a form's fields.
  const sent = request.params
    .pick(CARRIED_PARAMS)
    .map(([name, value]) => [name, value.replace(/\r\n?/g, "\n")]);
  return Bun.SHA256.hash(JSON.stringify([sent, asked]), "hex");
}

function requireTicket(flow: Flow): Visitor {
  const { call, request } = flow;
  const visitor = redeemTicket(call, request.client, purposeOf(flow), request.params.get("ticket"));
  if (visitor) return visitor;
  const why = refuse("credential", {
    reason:
      "The consent form's ticket is missing, used or expired, or the request has changed since its page.",
    fix: "Post the page's hidden fields as they are, or send loginId and password.",
  });
  throw new Rejection(loginPage(call, request, "That page is out of date. Sign in again."), why);
}

/** FusionAuth keeps such a user on a page of its own, and tells the app only if it may show none. */
function requireRegistration({ request, prompts, requiresRegistration }: Flow, { user }: Visitor): void {
  if (!requiresRegistration || registrationOf(user, request.client.id)) return;
  const reason = `${user.username} is not registered for the application, which requires it.`;
  const why = refuse("user", {
    reason,
    fix: "Give the user a registration, or turn require_registration off.",
  });
  const cause = prompts.none ? "login_required" : "access_denied";
  const error = new ReasonedError(cause, "registration_required", "The user is not registered.", why);
  throw prompts.none ? error : new Rejection(errorPage(oidc, error), why);
}

function askOrFinish(flow: Flow, visitor: Visitor, method: SignIn["method"]): Response {
  const { call, request, prompts, questions } = flow;
  requireRegistration(flow, visitor);
  const earlier = prompts.consent ? NO_ANSWERS : recallAnswers(call, request.client, visitor.user);
  if (settles(earlier, questions)) return finish(flow, visitor, method, earlier);
  if (prompts.none) {
    const description =
      "The user is required to consent to one or more scopes in order to complete authentication.";
    throw new ReasonedError("consent_required", "consent_required", description);
  }
  const ticket = issueTicket(call, visitor, purposeOf(flow));
  return consentPage(call, request, { username: visitor.user.username, ticket, questions });
}

/** Only the fields of scopes that were asked about are read, so a form can add none. */
function readAnswers({ request: { params }, questions }: Flow): Answers {
  if ((params.get("action") ?? "allow") !== "allow") {
    const reason = "The user canceled the consent prompt.";
    throw new ReasonedError(
      "access_denied",
      "consent_canceled",
      reason,
      refuse("user", { reason, fix: "Choose Allow." }),
    );
  }
  const answers: Answers = { approved: [], declined: [] };
  for (const { scope, required } of questions) {
    // A browser sends nothing for a box that is unticked, or disabled as a required one is.
    const isApproved = (params.get(consentField(scope)) ?? String(required)) === "true";
    if (required && !isApproved) {
      const reason = `The scope ${scope} is required, and the form declines it.`;
      const why = refuse("user", { reason, fix: "Approve it, or cancel the request." });
      throw new ReasonedError("access_denied", "missing_required_scope", reason, why);
    }
    answers[isApproved ? "approved" : "declined"].push(scope);
  }
  return answers;
}

function finish(
  flow: Flow,
  { user, session }: Visitor,
  method: SignIn["method"],
  answers: Answers,
): Response {
  const { call, request, questions } = flow;
  const { authenticated_at, id: session_id } = session;
  const context: SignIn = { authenticated_at, method, session_id, nonce: request.params.get("nonce") };
  const userState = registrationOf(user, request.client.id) ? "Authenticated" : "AuthenticatedNotRegistered";
  return redirectWithCode(call, oidc, request, {
    subject: user,
    scopes: withoutDeclined(request.scopes, questions, answers),
    context,
    extraParams: { locale: "en", userState },
  });
}
