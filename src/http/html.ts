/** Markup that is safe to send as it is. Only the `html` tag should make one. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

type Fragment = Html | string | number | false | undefined | readonly Fragment[];

function render(fragment: Fragment): string {
  if (fragment instanceof Html) return fragment.markup;
  if (Array.isArray(fragment)) return fragment.map(render).join("");
  return fragment === false || fragment === undefined ? "" : Bun.escapeHTML(String(fragment));
}

/** A template in which every value is escaped, unless it is itself the result of `html`. */
export function html(strings: TemplateStringsArray, ...fragments: Fragment[]): Html {
  return new Html(String.raw({ raw: strings }, ...fragments.map(render)));
}

export function hiddenFields(fields: Iterable<readonly [string, string]>): Html[] {
  return Array.from(fields, ([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`);
}
