/**
 * VS Code turns `[text](command:…)` in a notification into a link, and `$(name)` in a label into an
 * icon. A name in a net may hold either, and notifications have no escape: a zero-width space
 * breaks both forms without showing.
 */
export function plainText(text: string): string {
  return text.replace(/([\]$])\(/g, "$1\u200b(");
}
