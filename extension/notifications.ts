/** A notification turns [text](target) into a link, and messages quote the user's files. */
export function asNotification(text: string): string {
  return text.replaceAll('](', '] (');
}
